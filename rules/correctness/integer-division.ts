import { lot } from "../../src/base/dedent.js";
import { unsafeFix } from "../../src/base/diagnostic.js";
import { insert } from "../../src/base/edit.js";
import { spanOver, textAt } from "../../src/base/span.js";
import { brokerDoes } from "../../src/language/broker-versions.js";
import { findExpressions } from "../../src/syntax/tree/find.js";
import type { Expression, ExpressionOf } from "../../src/syntax/tree/tree.js";
import { childrenOf, withoutBrackets } from "../../src/syntax/tree/walk.js";
import { defineRule, type Finding } from "../define-rule.js";
import { judged, literalOf, ofKind } from "../queries/nodes.js";

const READS = new Set(["payload", "get-topic", "get-json"]);

export default defineRule({
  id: "integer-division",
  severity: "warning",
  summary:
    "A value that is cast to `DOUBLE` where it is read is divided by a whole number, or one whole number by another.",
  why:
    "Broker 2.14.3 drops the fraction there in spite of the cast, so 1750 / 1000 gives 1. A variable keeps its " +
    "fraction. Where the read is only a part of the dividend, the finding is advice. Silent from 2.22.21, but for two literals such as `9 / 5`, which is 1 on every broker.",
  fix: "unsafe",
  examples: { bad: dividedBy("1000"), good: dividedBy("1000.0") },
  check({ cell, definitions, project, report }) {
    for (const definition of judged(definitions)) {
      findExpressions(definition, "arithmetic").flatMap(cutLiterals).forEach(report);
    }
    if (brokerDoes("divide-cast-reads-as-ints", project.settings.brokerVersion) === false) return;
    for (const action of ofKind(definitions, "action")) {
      for (const { first, steps } of findExpressions(action, "arithmetic")) {
        if (!steps.some(({ operator }) => operator === "/")) continue;
        let hasRead = holdsCastRead(first);
        for (const [index, { operator, operatorSpan, operand }] of steps.entries()) {
          const divisor = withoutBrackets(operand);
          if (hasRead && operator === "/" && divisor.kind === "number" && divisor.isInteger && divisor.value > 1) {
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

function cutLiterals({ first, steps }: ExpressionOf<"arithmetic">): Finding[] {
  const zero = steps.find(({ operator, operand }) => "/%".includes(operator) && literalOf(operand) === 0);
  if (zero) return [{ span: zero.operand.span, message: "This divides by 0.", help: "Write another divisor." }];
  const divisor = steps[0]?.operator === "/" ? steps[0].operand : undefined;
  if (first.kind !== "number" || divisor?.kind !== "number" || !first.isInteger || !divisor.isInteger) return [];
  if (first.value % divisor.value === 0) return [];
  return [
    {
      span: spanOver(first.span, divisor.span),
      message: `Two whole numbers divide to a whole number, so this is ${Math.trunc(first.value / divisor.value)}.`,
      help: `Write \`${first.value}.0 / ${divisor.value}\`.`,
      fix: unsafeFix(insert(first.span.end, ".0")),
    },
  ];
}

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
