import { memoize } from "../../../src/base/memoize.js";
import type { Project, ProjectCell } from "../../../src/project/project.js";

/**
 * The words and strings of all that may define or use something out of our sight: broken definitions, Things, and text
 * that belongs to no definition. A finding that rests on something being absent is dropped if it is mentioned here.
 */
export const unreadWordsOf = memoize(
  (project: Project): ReadonlySet<string> => new Set(project.cells.flatMap(unreadWordsIn)),
);

function unreadWordsIn({ parsed, text }: ProjectCell): string[] {
  const firstStart = parsed.definitions[0]?.span.start ?? text.length;
  const hasStrayText = (parsed.errors[0]?.span.start ?? Infinity) < firstStart;
  const mentions = parsed.definitions.flatMap((definition) =>
    definition.kind === "broken" || definition.kind === "thing" ? [...definition.mentions] : [],
  );
  return hasStrayText ? [...mentions, ...text.slice(0, firstStart).split(/\W+/)] : mentions;
}
