// What to write for a call or a member after a dot.
import type { ExpressionOf, Name } from "../../../src/syntax/tree/tree.js";

/** The name of the first call such as `.toFixed(1)`. No broker has one: LoT's methods are in capitals. */
export function foreignCallIn({ suffixes }: ExpressionOf<"access">): Name | undefined {
  return suffixes.flatMap((each) =>
    each.kind === "member" && each.args && /[a-z]/.test(each.name.text) ? each.name : [],
  )[0];
}

interface MethodAdvice {
  /** What works on every broker. */
  readonly help: string;
  /** The method that brokers after 2.22 have for it. */
  readonly newer?: string;
}

/** For a method of LoT or of another language, in any letter case. */
export function adviceOnMethod(name: string): MethodAdvice | undefined {
  const plain = name.replaceAll("_", "").toLowerCase();
  const [, help, newer] = ADVICE.find(([names]) => names.split(" ").includes(plain)) ?? [];
  return help === undefined ? undefined : { help, newer };
}

const WHOLE_NUMBER = "Cut a number to a whole one with `AS INT`, or round it in Python.";
export const CALL_PYTHON = "Do it in a script, with `CALL PYTHON`.";

// prettier-ignore
const ADVICE: readonly (readonly [names: string, help: string, newer?: string])[] = [
  ["round tofixed toprecision", WHOLE_NUMBER, ".ROUND(places)"],
  ["floor trunc truncate", WHOLE_NUMBER, ".FLOOR"],
  ["ceil ceiling", WHOLE_NUMBER, ".CEIL"],
  ["abs fabs", "Write `IF {x} < 0 THEN 0 - {x} ELSE {x}`.", ".ABS"],
  ["min", "Write `IF {a} < {b} THEN {a} ELSE {b}`.", "MIN(a, b)"],
  ["max", "Write `IF {a} > {b} THEN {a} ELSE {b}`.", "MAX(a, b)"],
  ["pow", "Multiply with `*`, or call Python.", ".POW(n)"],
  ["sqrt", CALL_PYTHON, ".SQRT"],
  ["random randint uniform", "Write `RANDOM BETWEEN 1 AND 10`."],
  ["includes contains indexof find", 'Write `{text} CONTAINS "part"`.'],
  ["startswith", 'Write `{text} MATCHES REGEX "^prefix"`.', '.STARTS_WITH("prefix")'],
  ["endswith", 'Write `{text} MATCHES REGEX "suffix$"`.', '.ENDS_WITH("suffix")'],
  ["match matches test ismatch", 'Write `{text} MATCHES REGEX "pattern"`.'],
  ["trim strip", "Write `{text} TRIM`."],
  ["replace replaceall", 'Write `REPLACE "old" WITH "new" IN {text}`.'],
  ["substring substr slice extract", 'Write `FILTER {text} USING REGEX "pattern"`.', ".SLICE(from, before)"],
  ["split", 'Write `FILTER {text} USING REGEX "pattern"`; for a level of the topic, `TOPIC POSITION 2`.', '.SPLIT(",")'],
  ["upper toupper touppercase", CALL_PYTHON, ".UPPER"],
  ["lower tolower tolowercase", CALL_PYTHON, ".LOWER"],
  ["concat", "Join text with `+`."],
  ["equals", "Write `==`."],
  ["tostring", "Write `{x} AS STRING`."],
  ["parsefloat parsedouble todouble tofloat tonumber", "Write `{x} AS DOUBLE`."],
  ["parseint toint toint32", "Write `{x} AS INT`."],
  ["get parse loads json", 'Write `GET JSON "key" IN PAYLOAD`.'],
  ["stringify dumps", "Define a `COLLAPSED` model, and send it with `PUBLISH MODEL`."],
  ["now utcnow time gettime toisostring isoformat", 'Write `TIMESTAMP "ISO"`, or `TIMESTAMP "UNIX"` for seconds.'],
  ["log info warn warning error debug print println writeline", 'Publish it: `PUBLISH TOPIC "logs/line1" WITH value`.'],
  ["publish send emit", 'Write `PUBLISH TOPIC "topic" WITH value`.'],
  ["push append add", CALL_PYTHON, ".APPEND(item)"],
];
