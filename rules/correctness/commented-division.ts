import { itemAt, lineAround, textAt } from "../../src/base/span.js";
import { defineRule } from "../define-rule.js";
import { heartbeat } from "../examples.js";

/** One number or variable, and what may follow a value on its line. */
const DIVISOR = /^\/\/ ?(\d+(?:\.\d+)?|\{\w+\})(?: [-+*/%] (?:[\d.]+|\{\w+\}))*(?: AS INT)?(?: RETAIN| QOS\d)*\s*$/;

export default defineRule({
  id: "commented-division",
  severity: "warning",
  summary: "`//` stands between two values, as Python's floor division does.",
  why: "In LoT it starts a comment, so the value is used undivided, and no error shows.",
  examples: {
    bad: heartbeat({ value: '(GET TOPIC "state/seconds" AS INT) // 60' }),
    good: heartbeat({ value: '((GET TOPIC "state/seconds" AS INT) / 60) AS INT' }),
  },
  check({ cell, report }) {
    // A Thing's comments are found in its own text.
    if (cell.expanded) return;
    const { text, parsed } = cell;
    for (const { span } of parsed.comments) {
      const divisor = DIVISOR.exec(textAt(text, span))?.[1];
      if (divisor === undefined) continue;
      const before = text.slice(lineAround(text, span.start).start, span.start).trim();
      if (!/[})]$/.test(before) || /^(?:RETURN|WITH)\b/.test(before)) continue;
      if (itemAt(parsed.definitions, span.start - before.length)?.kind === "panel") continue;
      report({
        span,
        message: `\`//\` starts a comment, so nothing is divided by \`${divisor}\`.`,
        help: `Write \`(value / ${divisor}) AS INT\`. If this is a comment, start it with \`--\`.`,
      });
    }
  },
});
