/** Whether an MQTT subscription to `filter` receives `topic`. */
export function matchesFilter(filter: string, topic: string): boolean {
  return wildcardMatches(filter, topic) !== undefined;
}

/** The levels of `topic` that the `+` levels of `filter` stand for, in order; undefined if the filter does not match. */
export function wildcardMatches(filter: string, topic: string): string[] | undefined {
  // MQTT keeps `$SYS` and its like from a filter that starts with a wildcard.
  if (topic.startsWith("$") && (filter.startsWith("+") || filter.startsWith("#"))) return undefined;
  const wanted = filter.split("/");
  const levels = topic.split("/");
  const matches: string[] = [];
  for (const [index, want] of wanted.entries()) {
    if (want === "#") return matches;
    const level = levels[index];
    if (level === undefined || (want !== "+" && want !== level)) return undefined;
    if (want === "+") matches.push(level);
  }
  return wanted.length === levels.length ? matches : undefined;
}

/** Whether `+` is always a whole level, and `#` the whole last one. */
export function isTopicFilter(text: string): boolean {
  return text !== "" && !/\0|#.|[^/][+#]|\+[^/]/s.test(text);
}
