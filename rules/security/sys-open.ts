import { lot } from "../../src/base/dedent.js";
import { matchesFilter } from "../../src/base/topic-filter.js";
import type { Expression } from "../../src/syntax/tree/tree.js";
import { expressionsUnder } from "../../src/syntax/tree/walk.js";
import { defineRule } from "../define-rule.js";
import { everyTopicOf, verdictOf } from "../queries/access-rules.js";
import { ofKind } from "../queries/nodes.js";

const COMMAND_TOPICS = ["$SYS/Coreflux/Command", "$SYS/Coreflux/Command/Output"];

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
    for (const { name, scope, topic, decision } of ofKind(definitions, "rule")) {
      if (scope.text !== "PublishSys" && scope.text !== "SubscribeSys") continue;
      if (verdictOf(decision, holdsForAStranger) !== "allow") continue;
      const coversCommands = !topic || COMMAND_TOPICS.some((command) => matchesFilter(topic.text, command));
      report({
        span: name.span,
        message: `\`${name.text}\` lets anyone ${scope.text === "PublishSys" ? "publish" : "subscribe"} to \`${topic?.text ?? everyTopicOf(scope.text)}\` by default.`,
        help: "Allow one group, and end the rule with `ELSE` and `DENY`.",
        severity: coversCommands ? undefined : "warning",
      });
    }
  },
});

/** A client that the rule does not name fails every plain test. It may pass a negated one, such as `USER IS NOT "root"`. */
function holdsForAStranger(condition: Expression): false | undefined {
  const isNegation = (part: Expression): boolean =>
    part.kind === "not" || (part.kind === "comparison" && /^(?:!=|not-)/.test(part.operator));
  return expressionsUnder([condition]).some(isNegation) ? undefined : false;
}
