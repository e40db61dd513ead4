import { lot } from "../../src/base/dedent.js";
import { asCode, listed } from "../../src/base/text.js";
import { variablesOf, writesOf } from "../../src/language/variables.js";
import { findStatements } from "../../src/syntax/tree/find.js";
import { expressionsUnder, statementsUnder } from "../../src/syntax/tree/walk.js";
import { defineRule } from "../define-rule.js";
import { ofKind } from "../queries/nodes.js";

/** The parts of a condition that change only when a variable does. */
const STEADY = new Set(
  "variable number string boolean empty group negate not cast arithmetic logical comparison".split(" "),
);

export default defineRule({
  id: "endless-loop",
  severity: "warning",
  summary: "The condition of a loop reads only variables, and the loop sets none of them.",
  why: "If the loop comes round a second time, it never ends.",
  needsContext: true,
  examples: { bad: counting("next"), good: counting("lane") },
  check({ definitions, report }) {
    for (const action of ofKind(definitions, "action")) {
      for (const loop of [...findStatements(action, "repeat"), ...findStatements(action, "while")]) {
        const condition = loop.kind === "repeat" ? loop.until : loop.condition;
        const parts = expressionsUnder([condition]);
        const names = new Set(parts.flatMap((part) => (part.kind === "variable" ? part.name.text : [])));
        if (names.size === 0 || parts.some(({ kind }) => !STEADY.has(kind))) continue;
        const mayEnd = statementsUnder(loop.body).some(
          (statement) =>
            ["break", "mutate", "error"].includes(statement.kind) ||
            writesOf(statement).some(({ name }) => names.has(name.text)),
        );
        if (mayEnd || [...names].some((name) => !variablesOf(action).get(name)?.writes.length)) continue;
        report({
          span: condition.span,
          message: `Nothing in this loop sets ${listed(asCode(names), "or")}, so its condition never changes.`,
          help: 'Set it inside the loop, as in `SET "i" WITH {i} + 1`. To wait for a value, use a second action with `ON TOPIC`.',
        });
      }
    }
  },
});

function counting(name: string): string {
  return lot`
    DEFINE ACTION StopLanes
    ON TOPIC "hmi/sorter/stop" DO
        SET "lane" WITH 1
        REPEAT
            PUBLISH TOPIC "commands/lanes/" + {lane} WITH "stop"
            SET "${name}" WITH {lane} + 1
        UNTIL {lane} > 8`;
}
