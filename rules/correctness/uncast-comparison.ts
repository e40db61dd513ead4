import { lot } from "../../src/base/dedent.js";
import { unsafeFix } from "../../src/base/diagnostic.js";
import { findExpressions } from "../../src/syntax/tree/find.js";
import { defineRule } from "../define-rule.js";
import { castAdvice, castEdits, isTextButNoLiteral, subjectOf } from "../queries/actions/casts.js";
import { isNumeric, kindOf, operandOf, type Operand } from "../queries/actions/value-kind.js";
import { ofKind, sidesOf } from "../queries/nodes.js";

const ORDERINGS = new Set(["<", "<=", ">", ">="]);

export default defineRule({
  id: "uncast-comparison",
  severity: "warning",
  summary: "An action orders text as if it were a number, or compares a number with `TRUE` or `FALSE`.",
  why:
    "Without a cast, a payload that is not a plain number may pass a limit unnoticed. A number beside `TRUE` or " +
    "`FALSE` is an error: the broker refuses the action.",
  fix: "unsafe",
  examples: { bad: limitOn("PAYLOAD"), good: limitOn("(PAYLOAD AS DOUBLE)") },
  check({ definitions, report }) {
    for (const action of ofKind(definitions, "action")) {
      for (const comparison of findExpressions(action, "comparison")) {
        if (
          sidesOf(comparison).some(({ side, other }) => side.kind === "boolean" && isNumeric(kindOf(action, other)))
        ) {
          report({
            span: comparison.span,
            severity: "error",
            message: "The broker refuses a comparison of a number with `TRUE` or `FALSE`.",
            help: "Compare it with `1` or `0`, or read the value `AS BOOL`.",
          });
        }
        if (!ORDERINGS.has(comparison.operator)) continue;
        const [left, right] = [operandOf(action, comparison.left), operandOf(action, comparison.right)];
        const uncast = [...(needsCast(left, right) ? [left] : []), ...(needsCast(right, left) ? [right] : [])];
        if (!uncast[0]) continue;
        // Beside text, as in `PAYLOAD > "2026-01"`, nothing shows that a number is meant.
        const isBesideText = [left, right].some((side) => side.kind === "text" && !uncast.includes(side));
        const edits = isBesideText ? [] : uncast.flatMap(({ expression }) => castEdits(expression));
        report({
          span: uncast[0].span,
          message: `${subjectOf(uncast[0])} is text, and is compared by size without a cast to a number.`,
          help: castAdvice(uncast[0]),
          fix: edits.length > 0 ? unsafeFix(...edits) : undefined,
        });
      }
    }
  },
});

function needsCast(side: Operand, other: Operand): boolean {
  return side.kind === "raw" || (isTextButNoLiteral(side) && isNumeric(other.kind));
}

function limitOn(reading: string): string {
  return lot`
    DEFINE ACTION WatchTorque
    ON TOPIC "sensors/winder/torque" DO
        IF ${reading} > 75 THEN
            PUBLISH TOPIC "alerts/winder" WITH "overload"`;
}
