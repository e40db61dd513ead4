import { lot } from "../../src/base/dedent.js";
import { builtInRuleFor } from "../../src/language/access/built-in-rules.js";
import { SCOPES } from "../../src/language/access/scopes.js";
import { brokerDoes } from "../../src/language/broker-versions.js";
import { defineRule } from "../define-rule.js";
import { ofKind } from "../queries/nodes.js";

export default defineRule({
  id: "rule-never-consulted",
  severity: "warning",
  summary: "An access rule is for a scope that a locked rule of the broker always decides.",
  why: "The broker accepts the rule and never asks it, so it neither grants nor forbids anything. Checked only with a `brokerVersion` of 2.14.2 or later.",
  examples: {
    bad: ruleFor("RouteManagementCreation"),
    good: ruleFor("ModelManagementCreation"),
    files: { "lot.config.json": '{ "brokerVersion": "2.22.0" }' },
  },
  check({ definitions, project, report }) {
    if (!brokerDoes("have-locked-rules", project.settings.brokerVersion)) return;
    for (const { name, scope } of ofKind(definitions, "rule")) {
      if (!SCOPES.includes(scope.text) || !builtInRuleFor(scope.text)?.isLocked) continue;
      report({
        span: scope.span,
        message: `\`${name.text}\` is never consulted: a locked rule of the broker decides \`${scope.text}\` first.`,
        help: "Remove the rule, and give or take the user's permissions, such as `AllowedSystemConfiguration`.",
      });
    }
  },
});

function ruleFor(scope: string): string {
  return lot`
    DEFINE RULE AdmitEngineers WITH PRIORITY 200 FOR ${scope}
        IF USER IN GROUP "engineers" THEN
            ALLOW
        ELSE
            DENY`;
}
