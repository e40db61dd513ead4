import { lot } from "../../src/base/dedent.js";
import { unsafeFix } from "../../src/base/diagnostic.js";
import { insert } from "../../src/base/edit.js";
import { textAt } from "../../src/base/span.js";
import { findExpressions } from "../../src/syntax/tree/find.js";
import type { Expression } from "../../src/syntax/tree/tree.js";
import { childrenOf, withoutBrackets } from "../../src/syntax/tree/walk.js";
import { defineRule } from "../define-rule.js";
import { ofKind } from "../queries/nodes.js";

const READS = new Set(["payload", "get-topic", "get-json"]);

export default defineRule({
  id: "integer-division",
  severity: "warning",
  summary: "A value that is cast to `DOUBLE` where it is read is divided by a whole number.",
  why:
    "Broker 2.14.3 drops the fraction there in spite of the cast, so 1750 / 1000 gives 1. A variable keeps its " +
    "fraction. Where the read is only a part of the dividend, the finding is advice.",
  fix: "unsafe",
  examples: { bad: dividedBy("1000"), good: dividedBy("1000.0") },
  check({ cell, definitions, report }) {
    for (const action of ofKind(definitions, "action")) {
      for (const { first, steps } of findExpressions(action, "arithmetic")) {
        if (!steps.some(({ operator }) => operator === "/")) continue;
        let hasRead = holdsCastRead(first);
        for (const [index, { operator, operatorSpan, operand }] of steps.entries()) {
          const divisor = withoutBrackets(operand);
          if (hasRead && operator === "/" && divisor.kind === "number" && divisor.isInteger && divisor.value !== 1) {
            const digits = textAt(cell.text, divisor.span);
            const isDirect = index === 0 && isCastRead(first);
            report({
              span: { start: operatorSpan.start, end: operand.span.end },
              severity: isDirect ? undefined : "info",
              message: `Dividing by \`${digits}\` ${isDirect ? "drops" : "may drop"} the fraction on broker 2.14.3, in spite of the cast.`,
              help: `Write \`${digits}.0\`.`,
              fix: unsafeFix(insert(divisor.span.end, ".0")),
            });
          }
          hasRead ||= holdsCastRead(operand);
        }
      }
    }
  },
});

function isCastRead(expression: Expression): boolean {
  const value = withoutBrackets(expression);
  return value.kind === "cast" && value.type === "DOUBLE" && READS.has(withoutBrackets(value.operand).kind);
}

function holdsCastRead(expression: Expression): boolean {
  const value = withoutBrackets(expression);
  const isArithmetic = value.kind === "arithmetic" || value.kind === "negate";
  return isArithmetic ? childrenOf(value).some(holdsCastRead) : isCastRead(value);
}

function dividedBy(divisor: string): string {
  return lot`
    DEFINE ACTION ConvertLength
    ON TOPIC "sensors/saw/millimetres" DO
        PUBLISH TOPIC "processed/saw/metres" WITH ((PAYLOAD AS DOUBLE) / ${divisor})`;
}
