import { lot } from "../../src/base/dedent.js";
import { findExpressions } from "../../src/syntax/tree/find.js";
import { defineRule } from "../define-rule.js";
import { messageFiltersOf, triggersOf } from "../queries/actions/triggers.js";
import { ofKind } from "../queries/nodes.js";

export default defineRule({
  id: "payload-without-message",
  severity: "error",
  summary: "An action that no message starts reads `PAYLOAD` or `TOPIC POSITION`.",
  why:
    "Only `ON TOPIC` and `ON CHANGE` bring a message, and a called action does not see its caller's. Elsewhere the " +
    "action fails to compile, or the value is always empty. `CLIENTID` and its like in an action on a timer are a warning.",
  needsContext: true,
  examples: { bad: repeating("PAYLOAD"), good: repeating('(GET TOPIC "sensors/dryer/humidity")') },
  check({ definitions, report }) {
    for (const action of ofKind(definitions, "action")) {
      if (messageFiltersOf(action).length > 0) continue;
      const triggers = triggersOf(action);
      if (triggers.length > 0 && !triggers.some(({ kind }) => /^(?:connect|disconnect|subscribe)$/.test(kind))) {
        for (const { span, word } of findExpressions(action, "client")) {
          const help = "It has a value under `ON CONNECT`, `ON DISCONNECT` and `ON SUBSCRIBE`.";
          report({
            span,
            severity: "warning",
            message: `No client starts \`${action.name.text}\`, so it has no \`${word}\`.`,
            help,
          });
        }
      }
      const uses = [...findExpressions(action, "payload"), ...findExpressions(action, "topic-position")];
      for (const { kind, span } of uses) {
        const word = kind === "payload" ? "PAYLOAD" : "TOPIC POSITION";
        report({
          span,
          message: `No message starts \`${action.name.text}\`, so it has no \`${word}\`.`,
          help:
            triggers.length === 0
              ? "Declare an `INPUT`, and let the caller pass the value."
              : "Read a topic with `GET TOPIC`, or start the action with `ON TOPIC`.",
        });
      }
    }
  },
});

function repeating(value: string): string {
  return lot`
    DEFINE ACTION RepeatHumidity
    ON EVERY 30 SECONDS DO
        PUBLISH TOPIC "processed/dryer/humidity" WITH ${value}`;
}
