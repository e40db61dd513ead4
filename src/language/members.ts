// The words after a dot, which brokers after 2.22 have. No source lists them all, so an unknown one is no mistake.
import type { ExpressionOf, Name, Suffix } from "../syntax/tree/tree.js";

/** `lot test` runs each of these. */
export const METHOD_NAMES: ReadonlySet<string> = new Set(
  `UPPER LOWER TRIM REPLACE CONTAINS STARTS_WITH ENDS_WITH SPLIT SLICE MATCH EXTRACT LENGTH
   ABS ROUND CEIL FLOOR CLAMP SQRT POW LOG LOG10
   SIN COS TAN ASIN ACOS ATAN SIN_DEG COS_DEG TAN_DEG ASIN_DEG ACOS_DEG ATAN_DEG
   YEAR MONTH DAY HOUR MINUTE SECOND DAY_OF_WEEK DAY_OF_YEAR FORMAT UNIX
   KEYS HAS FIRST SUM APPEND`.split(/\s+/),
);

/** The members that are known only after one word. */
const MEMBERS_AFTER: ReadonlyMap<string | undefined, readonly string[]> = new Map([
  ["ERROR", ["MESSAGE", "CODE", "SOURCE"]],
  ["TIMESTAMP", ["NOW", "FROM"]],
  ["TO", ["INT", "STRING"]],
]);

/** These may follow any value, and are no methods. */
const OTHER_WORDS = ["JSON", "TO", "DELETE"];

const ROUTE_STATUS_FIELDS = ["CONNECTED", "HEALTH", "LAST_ERROR"];

/** The words that have the look of a method, and are none that we know. */
export function unknownMembersIn({ target, suffixes }: ExpressionOf<"access">): Name[] {
  const owner = target.kind === "name" ? target.name.text : target.kind === "timestamp" ? "TIMESTAMP" : undefined;
  return suffixes.flatMap((suffix, index) => {
    const [word = "", before] = [wordOf(suffix), index === 0 ? owner : wordOf(suffixes[index - 1])];
    if (suffix.kind !== "member" || before === "JSON" || !isInCapitals(word)) return [];
    const isStatus = index === 0 && target.kind === "name" && ROUTE_STATUS_FIELDS.includes(word);
    const isKnown = METHOD_NAMES.has(word) || OTHER_WORDS.includes(word) || isStatus;
    return isKnown || MEMBERS_AFTER.get(before)?.includes(word) ? [] : suffix.name;
  });
}

/** The bare word after a dot. A quoted one is always a key. */
export function wordOf(suffix: Suffix | undefined): string | undefined {
  if (suffix?.kind !== "member") return undefined;
  const isQuoted = suffix.args === undefined && suffix.name.span.end < suffix.span.end;
  return isQuoted ? undefined : suffix.name.text;
}

/** Such a word after a dot may be a method, even without brackets. */
export function isInCapitals(word: string): boolean {
  return /^[A-Z][A-Z\d_]+$/.test(word);
}
