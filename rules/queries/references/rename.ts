// A rename reaches every mention in the project, equal copies included, or is not offered.
import type { FixEdit } from "../../../src/base/diagnostic.js";
import { groupBy } from "../../../src/base/group-by.js";
import type { DefinitionKind } from "../../../src/base/kinds.js";
import { memoize } from "../../../src/base/memoize.js";
import type { Project, ProjectCell } from "../../../src/project/project.js";
import { referencesOf } from "../../../src/project/references.js";
import { isBareName } from "../../../src/syntax/keywords.js";
import type { Name } from "../../../src/syntax/tree/tree.js";
import { everyDefinitionOf, mayBeReferredTo } from "./every-definition.js";

export interface Mention {
  readonly cell: ProjectCell;
  readonly name: Name;
}

/** The edits that turn one name into another; undefined if the new one is taken or cannot be a name. */
export type Renamer = (from: string, to: string) => readonly FixEdit[] | undefined;

/** `mentions` are all those of one scope. Of two names that want the same new one, the first to ask gets it. */
export function renamerOf(mentions: readonly Mention[]): Renamer {
  const byName = groupBy(mentions, ({ name }) => name.text);
  const granted = new Map<string, { from: string; edits: FixEdit[] }>();
  return (from, to) => {
    if (byName.has(to) || !isBareName(to)) return undefined;
    const rename = granted.get(to) ?? { from, edits: (byName.get(from) ?? []).map((mention) => editOf(mention, to)) };
    granted.set(to, rename);
    return rename.from === from ? rename.edits : undefined;
  };
}

function editOf({ cell, name }: Mention, text: string): FixEdit {
  return { span: name.span, text, place: { file: cell.file, cell: cell.number } };
}

export function renameDefinition(
  project: Project,
  kind: DefinitionKind,
  from: string,
  to: string,
): readonly FixEdit[] | undefined {
  return mayBeReferredTo(project, from) ? undefined : definitionRenamersOf(project).get(kind)?.(from, to);
}

const definitionRenamersOf = memoize((project: Project): ReadonlyMap<DefinitionKind, Renamer> => {
  const declarations = project.cells.flatMap((cell) =>
    cell.entries.flatMap(({ kind, definition }) => (definition?.name ? [{ kind, cell, name: definition.name }] : [])),
  );
  const references = everyDefinitionOf(project).flatMap(({ cell, definition }) =>
    referencesOf(definition).map(({ kind, name, span }) => ({ kind, cell, name: { text: name, span } })),
  );
  const byKind = groupBy([...declarations, ...references], ({ kind }) => kind);
  return new Map([...byKind].map(([kind, mentions]) => [kind, renamerOf(mentions)]));
});
