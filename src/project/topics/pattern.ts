// A topic as far as the source tells it, and what can be said of it against a filter.
import { PLACEHOLDER } from "../../language/literals/placeholder.js";

/** A level whose text is known only at run time. */
export const UNKNOWN = null;

/** Literal text, one of the wildcards `+` and `#`, or `UNKNOWN`. */
export type Level = string | typeof UNKNOWN;

export type TopicPattern = readonly Level[];

/** The pattern of a filter, or of a topic that may hold placeholders. */
export function patternOfText(text: string): TopicPattern {
  return text.split("/").map((level) => (PLACEHOLDER.test(level) ? UNKNOWN : level));
}

/** Whether `filter` receives the topic whatever its unknown levels hold. Of two filters: whether the second covers the first. */
export function mustMatch(pattern: TopicPattern, filter: TopicPattern): boolean {
  if (isHiddenFrom(pattern, filter)) return false;
  for (let index = 0; index < filter.length; index++) {
    const wanted = filter[index];
    if (wanted === "#") return true;
    const level = pattern[index];
    if (level === undefined || level === "#" || wanted === UNKNOWN) return false;
    if (wanted !== "+" && wanted !== level) return false;
  }
  return pattern.length === filter.length;
}

/** Whether some topic fits both. */
export function mayMatch(a: TopicPattern, b: TopicPattern): boolean {
  if (isHiddenFrom(a, b) || isHiddenFrom(b, a)) return false;
  for (let index = 0; index < Math.max(a.length, b.length); index++) {
    const [left, right] = [a[index], b[index]];
    if (left === "#" || right === "#") return true;
    if (left === undefined || right === undefined) return false;
    if (left !== right && isLiteral(left) && isLiteral(right)) return false;
  }
  return true;
}

export function isLiteral(level: Level | undefined): level is string {
  return typeof level === "string" && level !== "+" && level !== "#";
}

/** Whether it lies under `$SYS` or its like. */
export function isSystemTopic(pattern: TopicPattern): boolean {
  return pattern[0]?.startsWith("$") === true;
}

/** MQTT keeps system topics from a filter that starts with a wildcard. */
function isHiddenFrom(pattern: TopicPattern, filter: TopicPattern): boolean {
  return isSystemTopic(pattern) && (filter[0] === "+" || filter[0] === "#");
}
