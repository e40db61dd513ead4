import { lot } from "../../src/base/dedent.js";
import { FALLBACK_PRIORITY, LOWEST_USER_PRIORITY } from "../../src/language/access/built-in-rules.js";
import { brokerDoes } from "../../src/language/broker-versions.js";
import { defineRule } from "../define-rule.js";
import { ofKind } from "../queries/nodes.js";

export default defineRule({
  id: "rule-priority",
  severity: "warning",
  summary: "An access rule has a priority that the broker refuses.",
  why: "From 2.14.2 the broker keeps 0 to 99 for its own rules, so that is an error there and silent on earlier versions. A priority above 1000000 is an error on all but 1.x.",
  examples: { bad: ruleWithPriority(10), good: ruleWithPriority(110) },
  check({ definitions, project, report }) {
    const { brokerVersion } = project.settings;
    const reservesLowNumbers = brokerDoes("reserve-low-priorities", brokerVersion);
    for (const { priority } of ofKind(definitions, "rule")) {
      if (priority.value < LOWEST_USER_PRIORITY && reservesLowNumbers !== false) {
        report({
          span: priority.span,
          message: `Broker 2.14.2 and later refuse priority ${priority.value}: 0 to 99 are reserved.`,
          help: "Add 100 to the priority of every rule, which keeps their order.",
          severity: reservesLowNumbers ? "error" : undefined,
        });
      } else if (priority.value > FALLBACK_PRIORITY && brokerDoes("limit-high-priorities", brokerVersion) !== false) {
        report({
          span: priority.span,
          message: "Broker 2.x refuses a priority above 1000000.",
          help: "Use a number from 100 to 999999.",
          severity: "error",
        });
      }
    }
  },
});

function ruleWithPriority(priority: number): string {
  return lot`
    DEFINE RULE LockRecipes WITH PRIORITY ${priority} FOR Publish TO TOPIC "recipes/#"
        DENY`;
}
