// The habits of other languages that a .NET date pattern takes without an error, and prints wrongly.
import { splitDatePattern } from "../../src/language/literals/date-pattern.js";

export interface DatePatternMistake {
  readonly message: string;
  /** The pattern as it was meant, if that is plain. */
  readonly meant?: string;
}

/** The first mistake, with all of them corrected in `meant`. */
export function datePatternMistakeIn(pattern: string): DatePatternMistake | undefined {
  const parts = splitDatePattern(pattern);
  if (STRFTIME.test(parts.filter((part) => !part.startsWith("'")).join(""))) return strftimeMistake(pattern);
  let message: string | undefined;
  for (const { wrong, isMisplaced, corrected, explanation } of CORRECTIONS) {
    for (const [index, part] of parts.entries()) {
      if (!wrong.test(part) || isMisplaced?.(neighboursOf(parts, index), parts) === false) continue;
      parts[index] = corrected(part);
      message ??= explanation;
    }
  }
  return message === undefined ? undefined : { message, meant: parts.join("") };
}

/** .NET has `%` too, before one of its own letters. So it takes another letter, or a `%M` or `%m` in the wrong place. */
const STRFTIME = /%[YSaAbBIjpTZ]|%H:?%M|%[dy].?%m|%m.?%[dy]/;

const STRFTIME_FIELDS: Readonly<Record<string, string>> = {
  ...{ Y: "yyyy", y: "yy", m: "MM", b: "MMM", B: "MMMM", d: "dd", a: "ddd", A: "dddd", F: "yyyy-MM-dd" },
  ...{ H: "HH", I: "hh", M: "mm", S: "ss", f: "ffffff", p: "tt", z: "zzz", T: "HH:mm:ss" },
};

function strftimeMistake(pattern: string): DatePatternMistake {
  const meant = pattern.replace(/%(.)|[A-Za-z]+/g, (text, letter?: string) =>
    letter === undefined ? `'${text}'` : (STRFTIME_FIELDS[letter] ?? text),
  );
  const message = "The broker reads a .NET date pattern, which does not have the `%` codes of Python and C.";
  return { message, meant: meant.includes("%") || pattern.includes("'") ? undefined : meant };
}

/** The fields on each side of a part, past at most one separator; and the separator before it. */
interface Neighbours {
  readonly before: string;
  readonly after: string;
  readonly separator: string;
}

function neighboursOf(parts: readonly string[], index: number): Neighbours {
  const isSeparator = (at: number): boolean => /^[-/.,:_ ]$/.test(parts[at] ?? "");
  return {
    before: parts[index - (isSeparator(index - 1) ? 2 : 1)] ?? "",
    after: parts[index + (isSeparator(index + 1) ? 2 : 1)] ?? "",
    separator: isSeparator(index - 1) ? (parts[index - 1] ?? "") : "",
  };
}

interface Correction {
  readonly wrong: RegExp;
  /** For a part that is right in other places. */
  readonly isMisplaced?: (neighbours: Neighbours, parts: readonly string[]) => boolean;
  readonly corrected: (part: string) => string;
  readonly explanation: string;
}

const HOUR = /^(?:HH?|hh?)$/;
const YEAR_OR_DAY = /^(?:yy|yyyy|dd?)$/;

/** Each sees what those before it have corrected. */
const CORRECTIONS: readonly Correction[] = [
  {
    wrong: /^(?:YY+|DD+)$/,
    corrected: (part) => part.toLowerCase(),
    explanation: "A .NET date pattern spells the year and the day in lower case.",
  },
  {
    wrong: /^MM$/,
    isMisplaced: ({ before, separator, after }) =>
      HOUR.test(before) && (separator === ":" || (separator !== " " && !YEAR_OR_DAY.test(after))),
    corrected: () => "mm",
    explanation: "In a .NET date pattern `MM` is the month. The minutes are `mm`.",
  },
  {
    wrong: /^m{1,4}$/,
    isMisplaced: ({ before, after }, parts) =>
      [before, after].some((field) => YEAR_OR_DAY.test(field)) &&
      !HOUR.test(before) &&
      !/^ss?$/i.test(after) &&
      !parts.some((part) => part.startsWith("M")),
    corrected: (part) => part.toUpperCase(),
    explanation: "In a .NET date pattern `mm` is the minutes. The month is `MM`.",
  },
  {
    wrong: /^SS$/,
    isMisplaced: ({ before }) => before === "mm",
    corrected: () => "ss",
    explanation: "A .NET date pattern spells the seconds in lower case.",
  },
  {
    wrong: /^(?:S{1,7}|sss)$/,
    isMisplaced: ({ before, separator }) => before === "ss" && separator !== " ",
    corrected: (part) => "f".repeat(part.length),
    explanation: "A .NET date pattern spells the fraction of a second with `f`, as in `ss.fff`.",
  },
  {
    wrong: /^SSS$/,
    corrected: () => "fff",
    explanation: "A .NET date pattern spells the milliseconds `fff`.",
  },
];
