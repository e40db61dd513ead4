import { lot } from "../../src/base/dedent.js";
import { defineRule } from "../define-rule.js";
import { brokerIs, VERSION_1 } from "../queries/broker-version.js";
import { ofKind } from "../queries/nodes.js";

export default defineRule({
  id: "rule-priority",
  severity: "warning",
  summary: "An access rule has a priority that the broker refuses.",
  why: "From 2.14.2 the broker keeps 0 to 99 for its own rules, so that is an error there and silent on earlier versions. A priority above 1000000 is an error on all but 1.x.",
  examples: { bad: ruleWithPriority(10), good: ruleWithPriority(110) },
  check({ definitions, project, report }) {
    const reservesLowNumbers = brokerIs(project, { from: "2.14.2" });
    for (const { priority } of ofKind(definitions, "rule")) {
      if (priority.value < 100 && reservesLowNumbers !== false) {
        report({
          span: priority.span,
          message: `Broker 2.14.2 and later refuse priority ${priority.value}: 0 to 99 are reserved.`,
          help: "Add 100 to the priority of every rule, which keeps their order.",
          severity: reservesLowNumbers ? "error" : undefined,
        });
      } else if (priority.value > 1_000_000 && !brokerIs(project, VERSION_1)) {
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
