import { unsafeFix } from "../../src/base/diagnostic.js";
import { replace } from "../../src/base/edit.js";
import { isNamedTimeFormat } from "../../src/language/literals/date-pattern.js";
import { findExpressions } from "../../src/syntax/tree/find.js";
import { defineRule } from "../define-rule.js";
import { heartbeat } from "../examples.js";
import { datePatternMistakeIn } from "../queries/date-pattern-mistakes.js";
import { judged } from "../queries/nodes.js";

export default defineRule({
  id: "timestamp-format",
  severity: "warning",
  summary: "The format after `TIMESTAMP` is neither one that the broker names nor a sound date pattern.",
  why: "The broker knows ISO, UTC, UNIX and UNIX-MS, in capitals. It takes anything else for a .NET date pattern, and sends odd text without an error.",
  fix: "unsafe",
  options: {
    requireIso: {
      default: false,
      description: 'Also report `"UTC"`, which has no `T` and no zone, so is not ISO 8601.',
    },
  },
  examples: { bad: heartbeat({ value: 'TIMESTAMP "UNIX_MS"' }), good: heartbeat({ value: 'TIMESTAMP "UNIX-MS"' }) },
  check({ definitions, options, report }) {
    for (const { format } of judged(definitions).flatMap((definition) => findExpressions(definition, "timestamp"))) {
      const fault = format && faultOf(format.raw, options.requireIso);
      if (!fault) continue;
      const { message, meant, help = `Write \`"${meant ?? ""}"\`.` } = fault;
      const fix = meant === undefined ? undefined : unsafeFix(replace(format.span, `"${meant}"`));
      report({ span: format.span, message, help, fix });
    }
  },
});

/** Other spellings of a named format, matched in capitals and without separators. */
const MISSPELLINGS: readonly (readonly [RegExp, string])[] = [
  [/^(?:ISO|ISO8601|RFC3339)$/, "ISO"],
  [/^UTC$/, "UTC"],
  [/^(?:UNIX|EPOCH)(?:MS|MILLIS?|MILLISECONDS)$/, "UNIX-MS"],
  [/^(?:UNIX|EPOCH)(?:S|SECS?|SECONDS|TIME)?$/, "UNIX"],
];

/** Words of older samples, with the way to get that value now. */
const PARTS = new Map([
  ["HOUR", '"HH" AS INT'],
  ["MINUTE", '"mm" AS INT'],
  ["SECOND", '"ss" AS INT'],
  ["DAY", '"dd" AS INT'],
  ["WEEK", undefined],
  ["MONTH", '"MM" AS INT'],
  ["YEAR", '"yyyy" AS INT'],
  ["DATE", '"yyyy-MM-dd"'],
  ["TIME", '"HH:mm:ss"'],
  ["NOW", '"ISO"'],
]);

const NAMED_FORMATS = 'Write `"ISO"`, `"UTC"`, `"UNIX"`, `"UNIX-MS"`, or a .NET pattern such as `"yyyy-MM-dd"`.';

function faultOf(format: string, requireIso: boolean): { message: string; meant?: string; help?: string } | undefined {
  if (format === "UTC" && requireIso) return { message: "`UTC` gives a time that is not ISO 8601.", meant: "ISO" };
  if (isNamedTimeFormat(format)) return undefined;

  const message = `The broker has no format \`${format}\`, and reads those letters as a date pattern.`;
  if (/^(?:ISO|UTC|UNIX|EPOCH|LOCAL|RFC)/i.test(format)) {
    const squeezed = format.toUpperCase().replace(/[\s_-]/g, "");
    const meant = MISSPELLINGS.find(([spelling]) => spelling.test(squeezed))?.[1];
    return meant ? { message, meant } : { message, help: NAMED_FORMATS };
  }
  if (PARTS.has(format.toUpperCase())) {
    const part = PARTS.get(format.toUpperCase());
    return { message, help: part ? `Write \`TIMESTAMP ${part}\`.` : NAMED_FORMATS };
  }
  const mistake = datePatternMistakeIn(format);
  return mistake && mistake.meant === undefined ? { ...mistake, help: NAMED_FORMATS } : mistake;
}
