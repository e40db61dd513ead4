import { brokerDoes } from "../../src/language/broker-versions.js";
import { findExpressions } from "../../src/syntax/tree/find.js";
import type { ExpressionOf, StringLiteral } from "../../src/syntax/tree/tree.js";
import { withoutBrackets } from "../../src/syntax/tree/walk.js";
import { defineRule } from "../define-rule.js";
import { ruleAllowing } from "../examples.js";
import { ofKind } from "../queries/nodes.js";

const EQUALITIES = new Set(["==", "!=", "matches", "not-matches"]);

export default defineRule<{ allow: readonly string[] }>({
  id: "rule-user-name",
  severity: "info",
  summary: "An access rule names a user.",
  why: "The rule must then be edited and deployed whenever people change. `root`, `admin` and the empty name, under which routes publish, are not reported.",
  options: { allow: { default: [], description: "More names that a rule may test for." } },
  examples: { bad: ruleAllowing('USER IS "night-shift-lead"'), good: ruleAllowing('USER IN GROUP "shift-leads"') },
  check({ definitions, project, options, report }) {
    for (const rule of ofKind(definitions, "rule")) {
      const user = findExpressions(rule, "comparison")
        .filter(({ operator }) => EQUALITIES.has(operator))
        .map(userNameIn)
        .find((name) => name && !["root", "admin", "", ...options.allow].includes(name.text));
      if (!user) continue;
      report({
        span: user.span,
        message: `\`${rule.name.text}\` names the user \`${user.text}\`.`,
        help:
          brokerDoes("have-user-groups", project.settings.brokerVersion) === false
            ? "Give the user a permission, and test it with `USER HAS`."
            : "Put the user in a group, and test it with `USER IN GROUP`.",
      });
    }
  },
});

/** The name that a comparison holds against `USER`, on either side. */
function userNameIn({ left, right }: ExpressionOf<"comparison">): StringLiteral | undefined {
  const sides = [withoutBrackets(left), withoutBrackets(right)];
  const hasUser = sides.some((side) => side.kind === "client" && side.word === "USER");
  return hasUser ? sides.find((side) => side.kind === "string") : undefined;
}
