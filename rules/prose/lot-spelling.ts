import { replace } from "../../src/base/edit.js";
import { defineRule } from "../define-rule.js";
import { proseOf } from "../queries/words/prose.js";

const BEFORE_A_TERM = /^[*_]*[ \t]+[*_]*(?:action|model|route|rule|notebook|code|syntax|language)s?(?![\p{L}\d])/iu;
const AFTER_THE_NAME = /Language of Things[*_]*[ \t]*\([*_]*$/i;

/** Far enough to see either neighbour. */
const REACH = 40;

export default defineRule({
  id: "lot-spelling",
  severity: "info",
  summary: "Prose spells the language `LOT`, `Lot` or `lot`.",
  why: "Its name is LoT. Factories have lots too, so the word counts only before a term such as action or model, or in brackets after Language of Things.",
  fix: "safe",
  examples: { language: "markdown", bad: "Two LOT actions watch the oven.", good: "Two LoT actions watch the oven." },
  check({ cell, report }) {
    if (cell.language !== "markdown") return;
    const prose = proseOf(cell);
    for (const { 0: word, index } of prose.matchAll(/(?<![\p{L}\d-]|[\p{L}\d]_)(?:LOT|Lot|lot)(?![\p{L}\d])/gu)) {
      const span = { start: index, end: index + word.length };
      const [before, after] = [prose.slice(Math.max(index - REACH, 0), index), prose.slice(span.end, span.end + REACH)];
      if (!BEFORE_A_TERM.test(after) && !(AFTER_THE_NAME.test(before) && /^[*_]*\)/.test(after))) continue;
      // A "lot code" may also be what a label says of a batch.
      const mayBeABatch = word !== "LOT" && /^\W*code/i.test(after);
      report({
        span,
        message: `The language is spelled \`LoT\`, not \`${word}\`.`,
        help: "Write `LoT`.",
        fix: { safety: mayBeABatch ? "unsafe" : "safe", edits: [replace(span, "LoT")] },
      });
    }
  },
});
