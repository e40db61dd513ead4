// Finds the access rules that apply to a topic.
import { groupBy } from "../../src/base/group-by.js";
import { memoize } from "../../src/base/memoize.js";
import type { Project } from "../../src/project/project.js";
import { patternOfText, type TopicPattern } from "../../src/project/topics/pattern.js";
import { topicTrieOf, type TopicTrie } from "../../src/project/topics/topic-trie.js";
import type { AccessRule } from "../../src/syntax/tree/tree.js";
import { everyTopicOf, rulesInForceOf, type RuleEntry } from "./access-rules.js";

const NO_RULES = topicTrieOf<RuleEntry & { pattern: TopicPattern }>([]);

/** The rules in force for a scope, by their filter. In each bucket the lowest priority comes first. */
export function rulesOfScope(project: Project, scope: string): TopicTrie<RuleEntry> {
  return triesOf(project).get(sameScope(scope)) ?? NO_RULES;
}

export function filterOf({ scope, topic }: AccessRule): TopicPattern {
  return patternOfText(topic?.text ?? everyTopicOf(scope.text));
}

const triesOf = memoize((project: Project) => {
  const rules = rulesInForceOf(project)
    .map((each) => ({ ...each, pattern: filterOf(each.rule) }))
    .sort((a, b) => a.rule.priority.value - b.rule.priority.value);
  return new Map(
    [...groupBy(rules, ({ rule }) => sameScope(rule.scope.text))].map(([scope, group]) => [scope, topicTrieOf(group)]),
  );
});

function sameScope(scope: string): string {
  return scope.replace(/^Connector(?=Management)/, "Route");
}
