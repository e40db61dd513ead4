import { lot } from "../../src/base/dedent.js";
import { brokerDoes } from "../../src/language/broker-versions.js";
import { findExpressions } from "../../src/syntax/tree/find.js";
import type { Action, Expression } from "../../src/syntax/tree/tree.js";
import { defineRule } from "../define-rule.js";
import { ofKind, parentsIn } from "../queries/nodes.js";

const HELP = "To build JSON, define a `COLLAPSED` model and send it with `PUBLISH MODEL`.";

export default defineRule({
  id: "escaped-quote",
  severity: "warning",
  summary: 'A string in an action holds `\\"`.',
  why:
    'From broker 2.14, a string that ends in `\\"` and is joined with `+` deploys, and then fails at the first run: ' +
    "an error when `brokerVersion` is that or later. Elsewhere the finding is advice: it runs on 2.14, but the " +
    "reference for 2.21 forbids it. Silent on 1.x.",
  examples: {
    bad: lot`
      DEFINE ACTION ReportTool
      ON TOPIC "sensors/lathe/tool" DO
          PUBLISH TOPIC "processed/lathe" WITH "{\"tool\":\"" + PAYLOAD + "\"}"`,
    good: lot`
      DEFINE MODEL ToolChange COLLAPSED
          ADD STRING "tool"

      DEFINE ACTION ReportTool
      ON TOPIC "sensors/lathe/tool" DO
          PUBLISH MODEL ToolChange TO "processed/lathe" WITH
              tool = PAYLOAD`,
  },
  check({ definitions, project, report }) {
    const failsWhenJoined = brokerDoes("fail-on-joined-escaped-quote", project.settings.brokerVersion);
    if (failsWhenJoined === false) return;
    for (const action of ofKind(definitions, "action")) {
      for (const literal of findExpressions(action, "string")) {
        if (!literal.raw.includes('"')) continue;
        if (literal.raw.endsWith('"') && isJoined(action, literal)) {
          report({
            span: literal.span,
            severity: failsWhenJoined ? "error" : undefined,
            message: 'On broker 2.14 and later, a joined string that ends in `\\"` fails at the first run.',
            help: HELP,
          });
        } else if (!brokerDoes("run-escaped-quotes", project.settings.brokerVersion)) {
          const message = 'The reference for broker 2.21 forbids `\\"` in an action, though 2.14 runs it.';
          report({ span: literal.span, severity: "info", message, help: HELP });
        }
      }
    }
  },
});

function isJoined(action: Action, expression: Expression): boolean {
  const parent = parentsIn(action).get(expression);
  if (parent?.kind === "group") return isJoined(action, parent);
  return parent?.kind === "arithmetic" && parent.steps.some(({ operator }) => operator === "+");
}
