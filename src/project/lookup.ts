import { isDefinitionKind, type DefinitionKind } from "../base/kinds.js";
import { positionIn } from "../source/diagnostic-at.js";
import type { Definition, DefinitionOf } from "../syntax/tree/tree.js";
import { hasWholeOutline, treeOf } from "../syntax/tree/walk.js";
import type { Entry, Project } from "./project.js";

const NONE: readonly Entry[] = [];

/** Equal copies count once, so more than one is a conflict. */
export function entriesNamed(project: Project, kind: DefinitionKind, name: string): readonly Entry[] {
  return project.entriesByName.get(kind)?.get(name) ?? NONE;
}

/** The same, by `kind/Name`. */
export function entriesWithKey(project: Project, key: string): readonly Entry[] {
  const slash = key.indexOf("/");
  const kind = key.slice(0, slash);
  return isDefinitionKind(kind) ? entriesNamed(project, kind, key.slice(slash + 1)) : NONE;
}

/** Undefined if it is missing or defined twice, or has a syntax error that hides what it takes and gives. */
export function resolveDefinition<Kind extends Definition["kind"]>(
  project: Project,
  kind: Kind,
  name: string,
): DefinitionOf<Kind> | undefined {
  const entries = entriesNamed(project, kind, name);
  const definition = treeOf(entries[0]?.definition);
  return entries.length === 1 && isOfKind(definition, kind) && hasWholeOutline(definition) ? definition : undefined;
}

/** The definitions of one kind that have no syntax error, in order. */
export function definitionsOf<Kind extends Definition["kind"]>(
  project: Project,
  kind: Kind,
): { entry: Entry; definition: DefinitionOf<Kind> }[] {
  return project.entries
    .filter((entry) => entry.kind === kind)
    .flatMap((entry) => (isOfKind(entry.definition, kind) ? [{ entry, definition: entry.definition }] : []));
}

/** `lines/filler.lot:12`, or `plant.lotnb, cell 3`. */
export function placeOf({ cell, header }: Pick<Entry, "cell" | "header">): string {
  const file = cell.source.name;
  if (cell.isOnOneLine) return `${file}, cell ${cell.number ?? 1}`;
  return `${file}:${cell.fileLine + positionIn(cell, header.start).line - 1}`;
}

function isOfKind<Kind extends Definition["kind"]>(
  definition: Entry["definition"],
  kind: Kind,
): definition is DefinitionOf<Kind> {
  return definition?.kind === kind;
}
