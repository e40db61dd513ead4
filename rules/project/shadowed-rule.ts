import { lot } from "../../src/base/dedent.js";
import { groupBy } from "../../src/base/group-by.js";
import { memoize } from "../../src/base/memoize.js";
import { PAYLOAD_SCOPE } from "../../src/language/access/scopes.js";
import { brokerDoes } from "../../src/language/broker-versions.js";
import { placeOf } from "../../src/project/lookup.js";
import type { Project } from "../../src/project/project.js";
import type { Bucket } from "../../src/project/topics/topic-trie.js";
import type { AccessRule, Decision } from "../../src/syntax/tree/tree.js";
import { defineRule } from "../define-rule.js";
import { ofKind } from "../queries/nodes.js";
import { filterOf, rulesOfScope, type RuleEntry } from "../queries/rule-index.js";

export default defineRule({
  id: "shadowed-rule",
  severity: "warning",
  summary: "An access rule never decides, because another covers all its topics and goes first.",
  why: "Only the matching rules with the lowest priority number are asked, and among them `DENY` wins. So the narrow rule needs the lower number.",
  examples: { bad: safetyRuleAt(900), good: safetyRuleAt(100) },
  check({ definitions, project, report }) {
    for (const rule of ofKind(definitions, "rule")) {
      const shadow = rule.scope.text === PAYLOAD_SCOPE ? undefined : shadowOf(project, rule);
      if (!shadow) continue;
      const priority = shadow.rule.priority.value;
      const reason =
        priority < rule.priority.value ? `has the lower priority ${priority}` : "denies everyone at the same priority";
      report({
        span: rule.name.span,
        message: `\`${rule.name.text}\` never decides: \`${shadow.entry.name}\` (${placeOf(shadow.entry)}) covers all that it does, and ${reason}.`,
        help: `Give \`${rule.name.text}\` a lower number than \`${shadow.entry.name}\`, or remove it.`,
      });
    }
  },
});

function shadowOf(project: Project, rule: AccessRule): RuleEntry | undefined {
  const priority = rule.priority.value;
  const anyBodyAnswers = brokerDoes("give-opposite-verdict-without-else", project.settings.brokerVersion);
  return rulesOfScope(project, rule.scope.text)
    .covering(filterOf(rule))
    .flatMap((bucket) => {
      const { firstAnswering, denialsByPriority } = summaryOf(bucket);
      const first = anyBodyAnswers ? bucket[0] : firstAnswering;
      if (first && first.rule.priority.value < priority) return [first];
      return rule.decision.kind === "deny" ? [] : (denialsByPriority.get(priority)?.[0] ?? []);
    })
    .find(({ entry }) => entry.name !== rule.name.text);
}

const summaryOf = memoize((bucket: Bucket<RuleEntry>) => ({
  firstAnswering: bucket.find(({ rule }) => alwaysAnswers(rule.decision)),
  denialsByPriority: groupBy(
    bucket.filter(({ rule }) => rule.decision.kind === "deny"),
    ({ rule }) => rule.priority.value,
  ),
}));

function alwaysAnswers(decision: Decision): boolean {
  if (decision.kind !== "if") return true;
  return (
    decision.otherwise !== undefined &&
    [decision.otherwise, ...decision.branches.map((branch) => branch.decision)].every(alwaysAnswers)
  );
}

function safetyRuleAt(priority: number): string {
  return lot`
    DEFINE RULE OpenPress WITH PRIORITY 500 FOR Publish TO TOPIC "press/#"
        ALLOW

    DEFINE RULE LockPressGuard WITH PRIORITY ${priority} FOR Publish TO TOPIC "press/guard/#"
        DENY`;
}
