import { lot } from "../../src/base/dedent.js";
import { findStatements } from "../../src/syntax/tree/find.js";
import type { Action, Statement, StatementOf } from "../../src/syntax/tree/tree.js";
import { expressionsUnder, statementsOf } from "../../src/syntax/tree/walk.js";
import { defineRule } from "../define-rule.js";
import { operationsOf } from "../queries/actions/value-kind.js";
import { ofKind, spellingOf } from "../queries/nodes.js";

const MANY_RESULTS = 3;
const MANY_TARGETS = 4;

export default defineRule({
  id: "monolithic-action",
  severity: "warning",
  summary: "An action is long, or works out several results and publishes to several topics without calling another.",
  why:
    "An action with many jobs is hard to test, and one error stops them all. Besides the limit on statements, the " +
    `rule reports ${MANY_RESULTS} or more calculations together with ${MANY_TARGETS} or more target topics.`,
  options: {
    maxStatements: {
      default: 14,
      description: "The most statements, not counting `ELSE` or a `SET` without arithmetic.",
    },
  },
  examples: {
    bad: lot`
      DEFINE ACTION HandleReel
      ON TOPIC "sensors/reel/turns" DO
          SET "metres" WITH ((PAYLOAD AS DOUBLE) * 1.2)
          SET "kilos" WITH ({metres} * 0.08)
          SET "left" WITH (5000 - {metres})
          PUBLISH TOPIC "processed/reel/metres" WITH {metres}
          PUBLISH TOPIC "processed/reel/kilos" WITH {kilos}
          PUBLISH TOPIC "processed/reel/left" WITH {left}
          IF {left} < 100 THEN
              PUBLISH TOPIC "alerts/reel" WITH "nearly empty"`,
    good: lot`
      DEFINE ACTION MeasureReel
      ON TOPIC "sensors/reel/turns" DO
          SET "metres" WITH ((PAYLOAD AS DOUBLE) * 1.2)
          PUBLISH TOPIC "processed/reel/kilos" WITH ({metres} * 0.08)
          PUBLISH TOPIC "processed/reel/left" WITH (5000 - {metres})

      DEFINE ACTION WatchReel
      ON TOPIC "processed/reel/left" DO
          IF (PAYLOAD AS DOUBLE) < 100 THEN
              PUBLISH TOPIC "alerts/reel" WITH "nearly empty"`,
  },
  check({ cell, definitions, options, report }) {
    for (const action of ofKind(definitions, "action")) {
      if (action.unreadLines.length > 0) continue;
      const sets = findStatements(action, "set");
      const mayDoMany = sets.length >= MANY_RESULTS && findStatements(action, "call-action").length === 0;
      // Counting the results is slow, and an action this small passes whatever the count.
      if (!mayDoMany && statementsOf(action).length <= options.maxStatements) continue;
      const results = sets.filter((set) => isComputing(action, set)).length;
      const count = statementsOf(action).length - sets.length + results;
      const { span, text } = action.name;
      const help = "Move a part into an action of its own, with `INPUT` and `OUTPUT`, and call it with `CALL ACTION`.";
      if (count > options.maxStatements) {
        report({ span, message: `\`${text}\` has ${count} statements; the limit is ${options.maxStatements}.`, help });
      } else if (mayDoMany && results >= MANY_RESULTS) {
        const targets = new Set(statementsOf(action).flatMap((statement) => targetOf(statement, cell.text))).size;
        if (targets < MANY_TARGETS) continue;
        report({ span, message: `\`${text}\` works out ${results} results and publishes to ${targets} topics.`, help });
      }
    }
  },
});

function isComputing(action: Action, { value }: StatementOf<"set">): boolean {
  return expressionsUnder([value]).some(
    (part) => part.kind === "arithmetic" && operationsOf(action, part).some(({ result }) => result !== "text"),
  );
}

function targetOf(statement: Statement, text: string): string[] {
  if (statement.kind === "publish-topic") return [spellingOf(text, statement.topic.span)];
  if (statement.kind !== "send-model" || statement.verb !== "publish") return [];
  return [spellingOf(text, (statement.topic ?? statement.model).span)];
}
