import { lot } from "../../src/base/dedent.js";
import { positionIn } from "../../src/source/diagnostic-at.js";
import { findStatements } from "../../src/syntax/tree/find.js";
import type { Name } from "../../src/syntax/tree/tree.js";
import { defineRule } from "../define-rule.js";
import { ofKind } from "../queries/nodes.js";

export default defineRule({
  id: "repeated-call",
  severity: "error",
  summary: "An action calls the same action twice.",
  why: "The broker cannot compile it, even where the two calls lie in different branches.",
  examples: {
    bad: lot`
      DEFINE ACTION ReportGate
      ON TOPIC "sensors/gate/open" DO
          IF (PAYLOAD AS BOOL) THEN
              CALL ACTION LogEvent WITH text = "opened"
          ELSE
              CALL ACTION LogEvent WITH text = "closed"`,
    good: lot`
      DEFINE ACTION ReportGate
      ON TOPIC "sensors/gate/open" DO
          SET "text" WITH "closed"
          IF (PAYLOAD AS BOOL) THEN
              SET "text" WITH "opened"
          CALL ACTION LogEvent WITH text = {text}`,
    files: {
      "log.lot": lot`
        DEFINE ACTION LogEvent
        INPUT text AS STRING
        DO
            PUBLISH TOPIC "system/events" WITH {text}`,
    },
  },
  check({ cell, definitions, report }) {
    for (const action of ofKind(definitions, "action")) {
      const firstCalls = new Map<string, Name>();
      for (const { action: callee } of findStatements(action, "call-action")) {
        const first = firstCalls.get(callee.text);
        if (!first) {
          firstCalls.set(callee.text, callee);
          continue;
        }
        const { line } = positionIn(cell, first.span.start);
        report({
          span: callee.span,
          message: `\`${callee.text}\` is called on line ${line} too, and the broker cannot compile a second call.`,
          help: "Choose the arguments first and call it once, or let it work out both results.",
        });
      }
    }
  },
});
