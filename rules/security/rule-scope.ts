import { lot } from "../../src/base/dedent.js";
import { closestWord } from "../../src/base/near-miss.js";
import { isKnownScope, PAYLOAD_SCOPE, SCOPES, TOPIC_SCOPES, topicFilterOf } from "../../src/language/access/scopes.js";
import { brokerDoes } from "../../src/language/broker-versions.js";
import type { AccessRule } from "../../src/syntax/tree/tree.js";
import { defineRule, type Finding } from "../define-rule.js";
import { ofKind } from "../queries/nodes.js";

export default defineRule({
  id: "rule-scope",
  severity: "warning",
  summary: "An access rule has an unknown scope, lacks its `TO TOPIC`, or has one that its scope does not take.",
  why: "From 2.21 the broker refuses the rule, so it is an error there. On 1.x only an unknown scope is reported.",
  examples: { bad: ruleFor("Subscribe"), good: ruleFor('Subscribe TO TOPIC "payroll/#"') },
  check({ definitions, project, report }) {
    const isChecked = brokerDoes("check-rule-scopes", project.settings.brokerVersion);
    const severity = isChecked ? "error" : undefined;
    for (const rule of ofKind(definitions, "rule")) {
      const isKnown = isKnownScope(rule.scope.text);
      if (isKnown && isChecked === false) continue;
      const finding = isKnown ? topicFinding(rule) : unknownScopeFinding(rule);
      if (finding) report({ ...finding, severity });
    }
  },
});

function unknownScopeFinding({ scope }: AccessRule): Finding {
  const meant = closestWord(scope.text, SCOPES);
  return {
    span: scope.span,
    message: `\`${scope.text}\` is not a scope, so broker 2.21 and later refuse the rule.`,
    help: meant
      ? `Did you mean \`${meant}\`?`
      : "Use `Publish`, `Subscribe`, `Connect` or a scope such as `ModelManagementCreation`.",
  };
}

function topicFinding(rule: AccessRule): Finding | undefined {
  const { scope, topic } = rule;
  if (scope.text === PAYLOAD_SCOPE || TOPIC_SCOPES.includes(scope.text) === (topic !== undefined)) return undefined;
  const message = `Broker 2.21 and later refuse a \`${scope.text}\` rule ${topic ? "with" : "without"} \`TO TOPIC\`.`;
  if (topic) return { span: topic.span, message, help: "Remove the `TO TOPIC` clause." };
  return {
    span: scope.span,
    message,
    help: `To cover every topic, add \`TO TOPIC "${topicFilterOf(rule)}"\`.`,
  };
}

function ruleFor(scope: string): string {
  return lot`
    DEFINE RULE HidePayroll WITH PRIORITY 200 FOR ${scope}
        DENY`;
}
