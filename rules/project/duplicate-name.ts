import { lot } from "../../src/base/dedent.js";
import { groupBy } from "../../src/base/group-by.js";
import { keyOf, nounOfKind } from "../../src/base/kinds.js";
import { memoize } from "../../src/base/memoize.js";
import { spanOver } from "../../src/base/span.js";
import { clausesOf } from "../../src/language/things/instance.js";
import { copySetsOf, firstCopyOf } from "../../src/project/copies.js";
import { entriesNamed, placeOf } from "../../src/project/lookup.js";
import type { Entry, Project } from "../../src/project/project.js";
import { blocksOfType } from "../../src/project/routes/route-types.js";
import { findStatements } from "../../src/syntax/tree/find.js";
import type { Block, Definition, FieldAssignment, Name, Route, ThingClause } from "../../src/syntax/tree/tree.js";
import { fieldsUnder } from "../../src/syntax/tree/walk.js";
import { defineRule, type Finding } from "../define-rule.js";

export default defineRule({
  id: "duplicate-name",
  severity: "error",
  summary: "Two definitions of one kind, or two parts of one definition, have the same name.",
  why: "The broker keeps only one, and which one depends on how they are deployed. Equal copies in different files count once. Across the files of a folder that has no `lot.config.json` it is a warning.",
  examples: { bad: twoActions("SendPulse"), good: twoActions("SendUptime") },
  check({ cell, definitions, project, report }) {
    for (const entry of cell.entries) {
      const earlier = clashesOf(project).get(entry);
      if (!earlier || entry.definition?.kind === "broken") continue;
      if (cell.expanded) {
        childClash(entry, earlier).forEach(report);
        continue;
      }
      const isElsewhere = earlier.cell.source !== cell.source;
      report({
        span: entry.definition?.name.span ?? entry.header,
        message: `\`${entry.name}\` is already the name of the ${nounOfKind(earlier.kind)} at ${placeOf(earlier)}.`,
        help: isElsewhere ? helpAcross(earlier.cell.source.name, cell.source.name) : "Rename or remove one of them.",
        severity: isElsewhere && project.extent !== "declared" ? "warning" : undefined,
      });
    }
    for (const definition of definitions) {
      for (const { names, role, owner } of nameListsOf(definition)) {
        for (const { text, span } of repeatsAmong(names)) {
          const message = `\`${text}\` is already ${role} of \`${owner?.text ?? ""}\`.`;
          report({ span, message, help: "Rename or remove one of them." });
        }
      }
    }
  },
});

/** A Thing takes over a plain definition that has the name of its child, and is refused if another child has it. */
function childClash({ name, definition, header, cell }: Entry, earlier: Entry): Finding[] {
  const [own, other] = [cell.expanded, earlier.cell.expanded];
  // Where two roots or two instances have one name, that is the finding.
  const pathOf = (each: typeof own): string | undefined => each?.child.instance.names.join("/");
  if (
    own?.expansion.root.isTemplate ||
    (pathOf(own) === pathOf(other) && own?.child.instance !== other?.child.instance)
  )
    return [];
  return [
    {
      span: definition?.name?.span ?? header,
      message: `This clause makes \`${name}\`, which is already the name of the ${earlier.kind} at ${placeOf(earlier)}.`,
      help: other
        ? "Rename one of the clauses, or an instance."
        : "A broker gives that definition over to the Thing. Rename or remove one of them.",
      severity: other ? undefined : "warning",
    },
  ];
}

/** Files are in the order of their paths, so a `.lot` twin comes before its notebook. */
function helpAcross(earlier: string, later: string): string {
  const isTwin = /\.lotnb(?:\.md)?$/i.test(later) && later.replace(/nb(?:\.md)?$/i, "") === earlier;
  return isTwin
    ? `The twins differ. If the notebook is the newer, run \`lot convert ${later} --force\`.`
    : "Rename or remove one of them, or make the two copies equal.";
}

/** For each entry whose name is taken, the entry that took it: in its own file if there is one. */
const clashesOf = memoize((project: Project): ReadonlyMap<Entry, Entry> => {
  const clashes = new Map<Entry, Entry>();
  const repeated = new Set(copySetsOf(project).map(([{ name }]) => name));
  for (const { kind, name } of project.entries) {
    if (kind === "agent" || entriesNamed(project, kind, name).length > 1) repeated.add(name);
  }
  if (repeated.size === 0) return clashes;
  const entries = [...project.cells, ...project.childCells]
    .flatMap((cell) => cell.entries)
    .filter(({ name }) => repeated.has(name));
  // Routes and agents share one name space.
  for (const namesakes of groupBy(entries, ({ kind, name }) =>
    keyOf({ kind: kind === "agent" ? "route" : kind, name }),
  ).values()) {
    if (namesakes.length === 1) continue;
    for (const [first, ...later] of groupBy(namesakes, ({ cell }) => cell.source).values()) {
      if (firstCopyOf(project, first) !== namesakes[0]) clashes.set(first, namesakes[0]);
      for (const entry of later) clashes.set(entry, first);
    }
  }
  return clashes;
});

/** Names of which no two may be equal. */
interface NameList {
  readonly names: readonly Name[];
  readonly role: string;
  readonly owner: Name | undefined;
}

function nameListsOf(definition: Definition): NameList[] {
  const owner = definition.name;
  switch (definition.kind) {
    case "model":
      return [definition.fields, ...fieldsUnder(definition.fields).map(({ children }) => children)]
        .filter(({ length }) => length > 1)
        .map((fields) => ({ names: fields.map(({ name }) => name), role: "a field", owner }));
    case "action":
      return [
        { names: definition.inputs.map(({ name }) => name), role: "an input", owner },
        ...findStatements(definition, "send-model").map(({ fields, model }) => ({
          names: fields.map(pathOf),
          role: "assigned in this message",
          owner: model,
        })),
      ];
    case "route":
      return [
        blockNamesOf(definition, "EVENT", "an event"),
        blockNamesOf(definition, "MAPPING", "a mapping"),
        ...definition.blocks.map((mapping) => blockNamesOf(mapping, "TAG", "a tag")),
      ];
    case "thing": {
      const instances = clausesOf(definition.clauses, "instance");
      const namesOf = (clauses: readonly ThingClause[]): Name[] =>
        clausesOf(clauses, "parameter").map(({ name }) => name);
      return [
        { names: namesOf(definition.clauses), role: "a parameter", owner },
        { names: instances.map(({ name }) => name), role: "an instance", owner },
        ...instances.map(({ name, args }) => ({ names: namesOf(args), role: "an argument", owner: name })),
      ];
    }
    default:
      return [];
  }
}

function blockNamesOf(parent: Route | Block, type: string, role: string): NameList {
  return { names: blocksOfType(parent, type).flatMap(({ name }) => name ?? []), role, owner: parent.name };
}

function repeatsAmong(names: readonly Name[]): Name[] {
  if (names.length < 2) return [];
  const seen = new Set<string>();
  return names.filter(({ text }) => seen.size === seen.add(text).size);
}

function pathOf({ path }: FieldAssignment): Name {
  if (path.length === 1) return path[0];
  return { text: path.map(({ text }) => text).join("."), span: spanOver(path[0].span, (path.at(-1) ?? path[0]).span) };
}

function twoActions(secondName: string): string {
  return lot`
    DEFINE ACTION SendPulse
    ON EVERY 5 SECONDS DO
        PUBLISH TOPIC "system/pulse" WITH 1

    DEFINE ACTION ${secondName}
    ON EVERY 1 MINUTE DO
        PUBLISH TOPIC "system/uptime" WITH 1`;
}
