import { lot } from "../../src/base/dedent.js";
import { decisionsUnder } from "../../src/syntax/tree/walk.js";
import { defineRule } from "../define-rule.js";
import { ofKind } from "../queries/nodes.js";

const WITHOUT_ELSE = lot`
  DEFINE RULE GuardRecipes WITH PRIORITY 200 FOR Publish TO TOPIC "recipes/#"
      IF USER IS "guest" THEN
          DENY
      ELSE IF USER IS "planner" THEN
          ALLOW`;

export default defineRule({
  id: "missing-else",
  severity: "warning",
  summary: "An access rule has `ELSE IF` and no last `ELSE`.",
  why: "A lone `IF` gives everyone else the opposite verdict. After `ELSE IF`, no source says what they get, so they may be let in.",
  needsContext: true,
  examples: { bad: WITHOUT_ELSE, good: `${WITHOUT_ELSE}\n    ELSE\n        DENY` },
  check({ definitions, report }) {
    for (const { decision, name } of ofKind(definitions, "rule")) {
      if (!decisionsUnder(decision).some((each) => each.kind === "if" && each.branches.length > 1 && !each.otherwise))
        continue;
      report({
        span: name.span,
        message: `\`${name.text}\` does not say what happens to a client that passes none of its tests.`,
        help: "End it with `ELSE`, and `DENY` or `ALLOW` under that.",
      });
    }
  },
});
