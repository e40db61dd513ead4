// Who writes and reads which topic, over a whole project.
import { memoize } from "../../base/memoize.js";
import type { Entry, Project } from "../project.js";
import { patternOfText, type TopicPattern } from "./pattern.js";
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
  /** Whether a definition that we cannot read, being broken or opaque, has a string that may start such a topic. */
  readonly isMentioned: (pattern: TopicPattern) => boolean;
  /** Every word of those definitions, and every level of their strings. */
  readonly mentionedLevels: ReadonlySet<string>;
}

export const topicIndexOf = memoize((project: Project): TopicIndex => {
  const uses: IndexedUse[] = [];
  for (const entry of project.entries) {
    if (!entry.definition || entry.definition.kind === "broken") continue;
    for (const use of allTopicUsesOf(project, entry.definition)) {
      if (use.pattern.length > 0) uses.push({ entry, use, pattern: use.pattern });
    }
  }
  const mentions: string[] = [];
  for (const { parsed } of project.cells) {
    for (const definition of parsed.definitions) {
      if ("mentions" in definition) for (const mention of definition.mentions) mentions.push(mention);
    }
  }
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

function prefixPatternOf(text: string): TopicPattern {
  return [...patternOfText(text.replace(/\/$/, "")), "#"];
}
