// Who writes a topic, for the rules whose finding rests on there being no other writer.
import { groupBy } from "../../../src/base/group-by.js";
import { memoize } from "../../../src/base/memoize.js";
import { resolveDefinition } from "../../../src/project/lookup.js";
import type { Project } from "../../../src/project/project.js";
import { isLiteral, UNKNOWN, type TopicPattern } from "../../../src/project/topics/pattern.js";
import { isExternalTopic, topicIndexOf, usesOf, type IndexedUse } from "../../../src/project/topics/topic-index.js";
import { topicTrieOf, type Bucket } from "../../../src/project/topics/topic-trie.js";
import type { TopicUse } from "../../../src/project/topics/topic-use.js";
import type { Model } from "../../../src/syntax/tree/tree.js";

/** The writes that may reach what `read` reads. Undefined if others may write it too, out of our sight. */
export function writersOf(project: Project, read: TopicUse): Bucket<IndexedUse>[] | undefined {
  const { writes, isMentioned } = topicIndexOf(project);
  const pattern = read.widestPattern;
  if (project.extent === "fragment" || pattern.length === 0) return undefined;
  if (isMentioned(pattern) || isExternalTopic(project, pattern)) return undefined;
  return [...writes.overlapping(pattern), ...stretchedWritesOf(project)(pattern)];
}

/** The writes that match only if a computed part holds several levels. Their last level still has to fit. */
const stretchedWritesOf = memoize((project: Project) => {
  const writes = topicIndexOf(project)
    .uses.filter(({ use }) => use.role === "write" && use.widestPattern !== use.pattern)
    .map((write) => ({ ...write, pattern: write.use.widestPattern }));
  const byLastLevel = groupBy(writes, ({ use }) => lastLevelOf(use.pattern));
  const tries = new Map([...byLastLevel].map(([level, group]) => [level, topicTrieOf(group)]));
  const all = topicTrieOf(writes);
  return (pattern: TopicPattern): Bucket<IndexedUse>[] => {
    const last = lastLevelOf(pattern);
    const fitting = last === UNKNOWN ? [all] : [tries.get(last), tries.get(UNKNOWN)];
    return fitting.flatMap((trie) => trie?.overlapping(pattern) ?? []);
  };
});

function lastLevelOf(pattern: TopicPattern): string | typeof UNKNOWN {
  const last = pattern.at(-1);
  return isLiteral(last) ? last : UNKNOWN;
}

/**
 * Of a write and a read that may match: whether they are meant for each other. `sensors/processed/{id}` and
 * `sensors/+/raw` meet only by chance, and so do `sensors/total` and `sensors/+`, or `{place}/state` and `bridge/state`.
 */
export function isMeantFor(write: TopicPattern, read: TopicPattern): boolean {
  const isNarrower = (a: TopicPattern, b: TopicPattern): boolean =>
    a.some((level, index) => isLiteral(level) && !isLiteral(b[index]));
  if (isLiteral(read[0]) && !isLiteral(write[0])) return false;
  return lastLevelOf(write) === lastLevelOf(read) && !(isNarrower(write, read) && isNarrower(read, write));
}

/** Whether the project writes a topic of which nothing is known, and which may therefore be any. */
export const writesAnyTopic = memoize((project: Project): boolean =>
  project.entries.some((entry) =>
    usesOf(project, entry).some(({ use, pattern }) => use.role === "write" && pattern.length === 0),
  ),
);

/** The model whose whole JSON a write sends, if any. */
export function modelSentBy(project: Project, { entry, use: { via, statement } }: IndexedUse): Model | undefined {
  if (via === "model-topic") return resolveDefinition(project, "model", entry.name);
  const isWhole = statement?.kind === "send-model" && via !== "model-field";
  return isWhole ? resolveDefinition(project, "model", statement.model.text) : undefined;
}
