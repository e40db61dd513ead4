import { memoize } from "../../src/base/memoize.js";
import type { Project } from "../../src/project/project.js";
import { mayMatch, patternOfText, type TopicPattern } from "../../src/project/topics/pattern.js";
import type { TopicUse } from "../../src/project/topics/topic-use.js";
import { topicUsesOf } from "../../src/project/topics/topic-uses.js";
import type { Definition } from "../../src/syntax/tree.js";

/** The uses of topics that a finding may rest on: none that we only assume. */
export function certainUsesOf(project: Project, definition: Definition): TopicUse[] {
  return topicUsesOf(project, definition).filter(({ isInferred }) => !isInferred);
}

/** For each prefix such as `plc/<line>/`, the filter for what lies under it. */
export const filtersUnder = memoize((prefixes: readonly string[]): TopicPattern[] =>
  prefixes.map((prefix) => {
    const levels = prefix.replace(/\/?#?$/, "").split("/");
    return [...levels.map((level) => (/^[[<{].*[\]>}]$/.test(level) ? "+" : level)), "#"];
  }),
);

const externalFiltersOf = memoize((project: Project) => project.settings.externalTopics.map(patternOfText));

/** Whether someone else may own the topic, so that its name is not the project's choice. */
export function isExternal(project: Project, { pattern }: TopicUse): boolean {
  return externalFiltersOf(project).some((filter) => mayMatch(pattern, filter));
}
