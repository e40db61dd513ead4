import { lot } from "../../src/base/dedent.js";
import { groupBy } from "../../src/base/group-by.js";
import { textAt } from "../../src/base/span.js";
import { asCode, listed } from "../../src/base/text.js";
import { positionIn } from "../../src/source/diagnostic-at.js";
import { defineRule } from "../define-rule.js";
import { formFix } from "../queries/forms/form-fix.js";
import { CANONICAL_SPELLINGS, isDiscouraged } from "../queries/forms/form-meanings.js";
import { judged } from "../queries/nodes.js";

export default defineRule({
  id: "canonical-form",
  severity: "info",
  summary: "A spelling that the broker takes, but that the vendor advises against.",
  why: "One spelling is easier to read and to search for: a quoted name after `SET`, `WITH` before a value, and neither `TIMESTAMP WITH` nor `WITH VALUE`.",
  fix: "safe",
  examples: { bad: setting("mode TO"), good: setting('"mode" WITH') },
  check({ cell, definitions, report }) {
    if (definitions.every(({ forms }) => forms.length === 0)) return;
    const found = judged(definitions)
      .flatMap(({ forms }) => forms)
      .flatMap((form) => (isDiscouraged(form.name) ? [{ ...form, respell: CANONICAL_SPELLINGS[form.name] }] : []));
    for (const onLine of groupBy(found, ({ span }) => positionIn(cell, span.start).line).values()) {
      const changes = onLine.map(({ span, respell }) => respell(textAt(cell.text, span)));
      const pairs = [...new Set(changes.map(({ usual, written }) => `\`${usual}\` for \`${written}\``))];
      report({
        span: onLine[0].span,
        message: `The vendor advises against ${listed(asCode(new Set(changes.map(({ written }) => written))))} here.`,
        help: `Write ${listed(pairs)}.`,
        fix: formFix(onLine, "safe", cell.text),
      });
    }
  },
});

function setting(target: string): string {
  return lot`
    DEFINE ACTION ResetMode
    ON START DO
        SET ${target} "manual"
        KEEP TOPIC "state/mode" WITH {mode}`;
}
