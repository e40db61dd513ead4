import { findExpressions } from "../../src/syntax/tree/find.js";
import { withoutBrackets } from "../../src/syntax/tree/walk.js";
import { defineRule } from "../define-rule.js";
import { alertingIf } from "../examples.js";
import { judged, literalOf } from "../queries/nodes.js";

export default defineRule({
  id: "value-as-condition",
  severity: "warning",
  summary: "A string or a number is a side of `OR` or `AND`.",
  why: "Each side is a condition of its own. It is not a second value to compare with, nor a default for a value that is missing.",
  examples: { bad: alertingIf("{level} == 0 OR 100"), good: alertingIf("{level} == 0 OR {level} == 100") },
  check({ definitions, report }) {
    for (const definition of judged(definitions)) {
      for (const { operator, operands } of findExpressions(definition, "logical")) {
        const value = operands.find((operand) => literalOf(operand) !== undefined);
        if (!value) continue;
        const isAfterTest = operands.some((operand) => withoutBrackets(operand).kind === "comparison");
        report({
          span: value.span,
          message: `This ${typeof literalOf(value)} stands beside \`${operator}\` as a condition of its own, and is compared with nothing.`,
          help: isAfterTest
            ? `Compare on both sides: \`{x} == a ${operator} {x} == b\`.`
            : "For a default, write `IF {x} == EMPTY THEN default ELSE {x}`.",
        });
      }
    }
  },
});
