import { lot } from "../../src/base/dedent.js";
import { COMMAND_TOPICS } from "../../src/language/access/built-in-rules.js";
import type { KnownClient } from "../../src/language/access/conditions.js";
import { ruleCoversTopic, topicFilterOf } from "../../src/language/access/scopes.js";
import { certainlyAllows } from "../../src/language/access/verdict.js";
import { defineRule } from "../define-rule.js";
import { ofKind } from "../queries/nodes.js";

/** A client that the rule does not name: it fails every test, and so passes a negated one such as `USER IS NOT "root"`. */
const STRANGER: KnownClient = { otherTests: false };

export default defineRule({
  id: "sys-open",
  severity: "error",
  summary: "A rule for `$SYS` admits everyone whom it does not name.",
  why: "Whoever may publish there can command the broker, and whoever may subscribe reads its replies. A rule for other `$SYS` topics is only a warning.",
  examples: {
    bad: lot`
      DEFINE RULE GuardCommands WITH PRIORITY 200 FOR PublishSys TO TOPIC "$SYS/#"
          IF USER IN GROUP "visitors" THEN
              DENY`,
    good: lot`
      DEFINE RULE GuardCommands WITH PRIORITY 200 FOR PublishSys TO TOPIC "$SYS/#"
          IF USER IN GROUP "engineers" THEN
              ALLOW
          ELSE
              DENY`,
  },
  check({ definitions, report }) {
    for (const rule of ofKind(definitions, "rule")) {
      const { name, scope } = rule;
      if (scope.text !== "PublishSys" && scope.text !== "SubscribeSys") continue;
      if (!certainlyAllows(rule, STRANGER)) continue;
      const coversCommands = Object.values(COMMAND_TOPICS).some((topic) => ruleCoversTopic(rule, topic));
      report({
        span: name.span,
        message: `\`${name.text}\` lets anyone ${scope.text === "PublishSys" ? "publish" : "subscribe"} to \`${topicFilterOf(rule)}\` by default.`,
        help: "Allow one group, and end the rule with `ELSE` and `DENY`.",
        severity: coversCommands ? undefined : "warning",
      });
    }
  },
});
