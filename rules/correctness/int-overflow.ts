import { fitsInt } from "../../src/language/literals/int.js";
import { findExpressions } from "../../src/syntax/tree/find.js";
import { defineRule } from "../define-rule.js";
import { heartbeat } from "../examples.js";
import { sampleTextOf, onlyValueOf } from "../queries/actions/only-value.js";
import { judged } from "../queries/nodes.js";

export default defineRule({
  id: "int-overflow",
  severity: "warning",
  summary: '`AS INT` is applied to a value that is too large for it, such as `TIMESTAMP "UNIX-MS"`.',
  why: "An INT has 32 bits, and the cast gives 0 for anything outside them. Without the cast the value keeps its digits.",
  examples: {
    bad: heartbeat({ value: 'TIMESTAMP "UNIX-MS" AS INT' }),
    good: heartbeat({ value: 'TIMESTAMP "UNIX-MS"' }),
  },
  check({ definitions, report }) {
    for (const definition of judged(definitions)) {
      for (const { type, operand, span } of findExpressions(definition, "cast")) {
        if (type !== "INT") continue;
        const value = onlyValueOf(definition, operand);
        const number = Number(sampleTextOf(value));
        if (!Number.isFinite(number) || fitsInt(BigInt(Math.trunc(number)))) continue;
        const isTime = value.kind === "timestamp";
        report({
          span,
          message: `This ${isTime ? "time" : "number"} does not fit the 32 bits of an INT, so the cast gives 0.`,
          help: `Drop the cast, or write \`AS DOUBLE\`.${isTime ? ' `TIMESTAMP "UNIX"` counts seconds, and fits.' : ""}`,
        });
      }
    }
  },
});
