import { textAt } from "../../src/base/span.js";
import { findExpressions } from "../../src/syntax/tree/find.js";
import { defineRule } from "../define-rule.js";
import { heartbeat } from "../examples.js";
import { onlyValueOf } from "../queries/actions/only-value.js";
import { judged, literalOf } from "../queries/nodes.js";

export default defineRule({
  id: "random-bounds",
  severity: "warning",
  summary: "The first bound of `RANDOM` is above the second.",
  why: "No number lies between them. What a broker then does is not documented; in `lot test` it is a run-time error.",
  examples: {
    bad: heartbeat({ value: "RANDOM BETWEEN -5 AND -20" }),
    good: heartbeat({ value: "RANDOM BETWEEN -20 AND -5" }),
  },
  check({ cell, definitions, report }) {
    for (const definition of judged(definitions)) {
      for (const { low, high, span } of findExpressions(definition, "random")) {
        if (!low || !high) continue;
        const [from, to] = [low, high].map((bound) => literalOf(onlyValueOf(definition, bound)));
        if (typeof from !== "number" || typeof to !== "number" || from <= to) continue;
        report({
          span,
          message: `The first bound, ${from}, is above the second, ${to}.`,
          help: `Write \`BETWEEN ${textAt(cell.text, high.span)} AND ${textAt(cell.text, low.span)}\`.`,
        });
      }
    }
  },
});
