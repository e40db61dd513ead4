// Finds the access rules that apply to a topic.
import { groupBy } from "../../src/base/group-by.js";
import { memoize } from "../../src/base/memoize.js";
import { canonicalScope, topicFilterOf } from "../../src/language/access/scopes.js";
import type { Entry, Project } from "../../src/project/project.js";
import { patternOfText, type TopicPattern } from "../../src/project/topics/pattern.js";
import { topicTrieOf, type TopicTrie } from "../../src/project/topics/topic-trie.js";
import type { AccessRule } from "../../src/syntax/tree/tree.js";
import { runningAmong } from "./references/running-entries.js";

export interface RuleEntry {
  readonly entry: Entry;
  readonly rule: AccessRule;
}

const NO_RULES = topicTrieOf<RuleEntry & { pattern: TopicPattern }>([]);

/** The rules of a scope that are certain to be in force, by their filter. In each bucket the lowest priority comes first. */
export function rulesOfScope(project: Project, scope: string): TopicTrie<RuleEntry> {
  return triesOf(project).get(canonicalScope(scope)) ?? NO_RULES;
}

export function filterOf(rule: AccessRule): TopicPattern {
  return patternOfText(topicFilterOf(rule));
}

const triesOf = memoize((project: Project) => {
  const entries = project.entries.filter(({ kind }) => kind === "rule");
  const rules = runningAmong(project, entries)
    .flatMap(({ entry, definition: rule }) => (rule.kind === "rule" ? [{ entry, rule, pattern: filterOf(rule) }] : []))
    .sort((a, b) => a.rule.priority.value - b.rule.priority.value);
  const byScope = groupBy(rules, ({ rule }) => canonicalScope(rule.scope.text));
  return new Map([...byScope].map(([scope, group]) => [scope, topicTrieOf(group)]));
});
