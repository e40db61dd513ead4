// What a scenario file tests: some or all of a project's files, with each Thing expanded.
import { lineAround, lineStartsOf } from "../../base/span.js";
import { buildProject } from "../../project/build-project.js";
import { definitionsOf, entriesNamed } from "../../project/lookup.js";
import type { Entry, Project } from "../../project/project.js";
import type { RunFailure } from "../../runtime/host.js";
import { expandThings, type Child, type ThingLine } from "../../runtime/things.js";
import { keyOfDefinition } from "../../runtime/broker-state.js";
import { positionIn } from "../../source/diagnostic-at.js";
import type { SourceFile } from "../../source/source-file.js";
import type { Definition } from "../../syntax/tree/tree.js";
import type { LeftOut } from "../file/scenario.js";
import { definitionsIn } from "../file/stub-targets.js";

export interface TestedProject {
  /** A Thing's children are in it, at the lines of their template. */
  readonly project: Project;
  /** The Thing of each child, by the child's `kind/Name`. */
  readonly roots: ReadonlyMap<string, string>;
  /** Why a Thing cannot be expanded, by its name. */
  readonly faults: ReadonlyMap<string, RunFailure>;
}

export function testedProjectOf(plain: Project): TestedProject {
  const things = new Map(definitionsOf(plain, "thing").map((each) => [each.entry.name, each]));
  const expansions = expandThings(
    [...things.values()].map(({ entry }) => entry.source),
    ({ kind, name }) => entriesNamed(plain, kind, name.text).length > 0,
  );
  const [files, roots, faults] = [[...plain.files], new Map<string, string>(), new Map<string, RunFailure>()];
  for (const { root, children, fault } of expansions) {
    for (const child of children) {
      const { entry } = things.get(child.holder) ?? {};
      if (entry) files.push(fileOf(child, entry));
      roots.set(keyOfDefinition(child.definition), root);
    }
    const holder = fault && things.get(fault.holder);
    if (!holder) continue;
    const { text } = holder.entry.cell;
    const span = lineAround(text, lineStartsOf(text)[linesBefore(fault, holder.entry)] ?? 0);
    faults.set(root, { kind: "declined", message: fault.message, definition: holder.definition, span });
  }
  return { project: roots.size === 0 ? plain : buildProject(files, plain), roots, faults };
}

/** A file that holds only `child`, on the lines where its Thing has it. */
function fileOf(child: Child, holder: Entry): SourceFile {
  const { source, file, number, language, fileLine, isOnOneLine } = holder.cell;
  const text = "\n".repeat(linesBefore(child, holder)) + child.source;
  return { ...source, cells: [{ file, number, language, text, fileLine, isOnOneLine }] };
}

function linesBefore({ line }: ThingLine, { cell, span }: Entry): number {
  return positionIn(cell, span.start).line + line - 2;
}

/** The definitions that run, and the faults of the Things among them. A Thing that is left out takes its children with it. */
export function keptOf(
  { project, roots, faults }: TestedProject,
  isLeftOut: LeftOut,
): { definitions: Definition[]; faults: RunFailure[] } {
  const isKept = (definition: Definition): boolean => {
    const root = roots.get(keyOfDefinition(definition));
    return !isLeftOut(definition.kind, definition.name.text) && (root === undefined || !isLeftOut("thing", root));
  };
  return {
    definitions: definitionsIn(project).filter(isKept),
    faults: [...faults].flatMap(([root, fault]) => (isLeftOut("thing", root) ? [] : fault)),
  };
}
