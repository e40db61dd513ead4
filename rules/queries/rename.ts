// A rename reaches every mention in the project, equal copies included, or is not offered.
import type { FixEdit } from "../../src/base/diagnostic.js";
import { groupBy } from "../../src/base/group-by.js";
import type { DefinitionKind } from "../../src/base/kinds.js";
import { memoize } from "../../src/base/memoize.js";
import type { Project, ProjectCell } from "../../src/project/project.js";
import { referencesOf } from "../../src/project/references.js";
import { isBareName } from "../../src/syntax/keywords.js";
import type { Definition, Name } from "../../src/syntax/tree.js";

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
  return unreadWordsOf(project).has(from) ? undefined : definitionRenamersOf(project).get(kind)?.(from, to);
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

export interface PlacedDefinition {
  readonly cell: ProjectCell;
  readonly definition: Definition;
}

/** The definitions that have no syntax error, equal copies included. */
export const everyDefinitionOf = memoize((project: Project): readonly PlacedDefinition[] =>
  project.cells.flatMap((cell) =>
    cell.parsed.definitions.flatMap((definition) => (definition.kind === "broken" ? [] : [{ cell, definition }])),
  ),
);

/** The words of broken definitions, things and panels. Any of them may be a reference that we cannot see. */
export const unreadWordsOf = memoize((project: Project): ReadonlySet<string> => {
  const texts = project.cells
    .flatMap((cell) => cell.parsed.definitions)
    .flatMap((definition) => ("mentions" in definition ? [...definition.mentions] : []));
  return new Set(texts.flatMap((text) => [text, ...text.split(".")]));
});
