// For questions that one missed reference would answer wrongly, such as whether a rename is complete.
import { memoize } from "../../../src/base/memoize.js";
import type { Project, ProjectCell } from "../../../src/project/project.js";
import type { Definition } from "../../../src/syntax/tree/tree.js";
import { unreadWordsOf } from "./unread-text.js";

/** The definitions that have no syntax error, equal copies included. */
export const everyDefinitionOf = memoize((project: Project): readonly { cell: ProjectCell; definition: Definition }[] =>
  project.cells.flatMap((cell) =>
    cell.parsed.definitions.flatMap((definition) => (definition.kind === "broken" ? [] : [{ cell, definition }])),
  ),
);

/** Whether the name stands where references cannot be told from other words: in a broken definition or a panel, say. */
export function mayBeReferredTo(project: Project, name: string): boolean {
  return hiddenNamesOf(project).has(name);
}

const hiddenNamesOf = memoize((project: Project): ReadonlySet<string> => {
  const inOpaque = everyDefinitionOf(project).flatMap(({ definition }) =>
    "mentions" in definition ? [...definition.mentions] : [],
  );
  return new Set([...unreadWordsOf(project), ...inOpaque].flatMap((text) => [text, ...text.split(".")]));
});
