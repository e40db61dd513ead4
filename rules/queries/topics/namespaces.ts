import { memoize } from "../../../src/base/memoize.js";
import { asNamespace } from "../../../src/project/settings.js";
import type { Project } from "../../../src/project/project.js";
import { mayMatch, patternOfText, type TopicPattern } from "../../../src/project/topics/pattern.js";
import type { TopicUse } from "../../../src/project/topics/topic-use.js";

/** For each prefix such as `plc/<line>/`, the filter for what lies under it. */
export const filtersUnder = memoize((prefixes: readonly string[]): TopicPattern[] =>
  prefixes.map((prefix) => `${asNamespace(prefix)}#`.split("/")),
);

const externalFiltersOf = memoize((project: Project) => project.settings.externalTopics.map(patternOfText));

/** Whether someone else may own the topic, so that its name is not the project's choice. */
export function isExternal(project: Project, { pattern }: TopicUse): boolean {
  return externalFiltersOf(project).some((filter) => mayMatch(pattern, filter));
}
