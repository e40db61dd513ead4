// Who writes and reads which topic, over a whole project.
import { memoize } from "../../base/memoize.js";
import { treeOf } from "../../syntax/tree/walk.js";
import type { Entry, Project } from "../project.js";
import { unreadTextsOf } from "../unread-text.js";
import { mayMatch, patternOfText, type TopicPattern } from "./pattern.js";
import { topicTrieOf, type TopicTrie } from "./topic-trie.js";
import type { TopicUse } from "./topic-use.js";
import { allTopicUsesOf } from "./topic-uses.js";

export interface IndexedUse {
  readonly entry: Entry;
  readonly use: TopicUse;
  readonly pattern: TopicPattern;
}

/** It holds inferred uses too, so an empty answer means that nothing which we can read does so. */
export interface TopicIndex {
  /** In the order of the project, less those of whose topic nothing is known. */
  readonly uses: readonly IndexedUse[];
  readonly writes: TopicTrie<IndexedUse>;
  readonly listens: TopicTrie<IndexedUse>;
  readonly gets: TopicTrie<IndexedUse>;
  /** Whether text that we cannot read has a string that may start such a topic. */
  readonly isMentioned: (pattern: TopicPattern) => boolean;
  /** Every word of that text, and every level of its strings. */
  readonly mentionedLevels: ReadonlySet<string>;
}

export const topicIndexOf = memoize((project: Project): TopicIndex => {
  const uses = project.entries.flatMap((entry) => usesOf(project, entry)).filter(({ pattern }) => pattern.length > 0);
  const mentions = unreadTextsOf(project).flatMap((text) => text.mentions);
  const prefixes = topicTrieOf(
    mentions.filter((text) => text.includes("/") || text === "#").map((text) => ({ pattern: prefixPatternOf(text) })),
  );
  const trieOf = (role: TopicUse["role"]): TopicTrie<IndexedUse> =>
    topicTrieOf(uses.filter(({ use }) => use.role === role));
  return {
    uses,
    writes: trieOf("write"),
    listens: trieOf("listen"),
    gets: trieOf("get"),
    isMentioned: (pattern) => prefixes.overlapping(pattern).length > 0,
    mentionedLevels: new Set(mentions.flatMap((text) => text.split("/"))),
  };
});

/** Unlike the index, with the topics of which nothing is known. */
export function usesOf(project: Project, entry: Entry): IndexedUse[] {
  const tree = treeOf(entry.definition);
  return tree ? allTopicUsesOf(project, tree).map((use) => ({ entry, use, pattern: use.pattern })) : [];
}

function prefixPatternOf(text: string): TopicPattern {
  return [...patternOfText(text.replace(/\/$/, "")), "#"];
}

/** Whether `externalTopics` says that someone else may own the topic. */
export function isExternalTopic(project: Project, pattern: TopicPattern): boolean {
  return externalFiltersOf(project).some((filter) => mayMatch(pattern, filter));
}

const externalFiltersOf = memoize((project: Project) => project.settings.externalTopics.map(patternOfText));
