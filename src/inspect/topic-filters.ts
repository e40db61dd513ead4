// The filters to subscribe to.
import { isTopicFilter } from "../base/topic-filter.js";
import type { Project } from "../project/project.js";
import { isLiteral, mayMatch, type TopicPattern } from "../project/topics/pattern.js";
import { usesOf } from "../project/topics/topic-index.js";

/** Filters for every topic that the project reads or writes. One that is known only at run time makes that `#`. */
export function filtersOfProject(project: Project): string[] {
  const patterns = project.entries.flatMap((entry) => usesOf(project, entry)).map(({ pattern }) => pattern);
  const filters = patterns.map((pattern) => pattern.map((level) => level ?? "+").join("/") || "#");
  return [...new Set(filters)].filter(isTopicFilter);
}

/**
 * Filters that cover `filters`, and of which no two match one topic: a broker may deliver a message once for each
 * subscription that matches. Two that overlap become one, which may be wider than both.
 */
export function disjointFilters(filters: readonly string[]): string[] {
  const patterns = [...new Set(filters)].map((filter) => filter.split("/"));
  let wide: TopicPattern[] = [];
  for (let next of patterns.filter((pattern) => !pattern.every(isLiteral)) as TopicPattern[]) {
    const overlapping = (): TopicPattern | undefined => wide.find((each) => mayMatch(each, next));
    for (let other = overlapping(); other; other = overlapping()) {
      next = unionOf(next, other);
      wide = wide.filter((each) => each !== other);
    }
    wide.push(next);
  }
  const exact = patterns.filter((pattern) => pattern.every(isLiteral) && !wide.some((each) => mayMatch(each, pattern)));
  return [...wide, ...exact].map((pattern) => pattern.join("/"));
}

/** Of two filters that overlap, the narrowest that covers both. */
function unionOf(a: TopicPattern, b: TopicPattern): TopicPattern {
  const rest = [a, b].flatMap((pattern) => (pattern.at(-1) === "#" ? pattern.length - 1 : []));
  const levels = a.slice(0, Math.min(a.length, ...rest)).map((level, index) => (level === b[index] ? level : "+"));
  return rest.length > 0 ? [...levels, "#"] : levels;
}
