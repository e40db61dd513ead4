// The methods that brokers after 2.22 offer after a dot. Their list is incomplete, so an unknown one stops the run.
import { renderMethodPattern } from "../../language/literals/date-pattern.js";
import { isRecord } from "../../source/data/json-text.js";
import type { Run } from "../run.js";
import { dataOf, structureIn, valueOfData } from "./json.js";
import { add, areEqual, numericOperand } from "./operators.js";
import { newRegexMatcher } from "./regex-matcher.js";
import { asDouble, asInt, quoted, Structure, asString, timeIn, type LotValue } from "./value.js";

type Method = (target: LotValue, args: readonly LotValue[], run: Run) => LotValue;

const DEGREE = Math.PI / 180;
const DAY_MS = 86_400_000;
const match = newRegexMatcher({ raises: true });

const onText =
  (method: (text: string, args: string[], run: Run) => LotValue): Method =>
  (target, args, run) =>
    method(asString(target), args.map(asString), run);

const onNumber =
  (method: (number: number, args: number[], run: Run) => number): Method =>
  (target, args, run) => {
    if (target === null) run.fail("This method needs a number, and was given `NULL`.");
    return method(Number(numericOperand(target, run)), args.map(asDouble), run);
  };

/** As `onNumber`, but the result is an INT if the value and the arguments are. */
const keepingInt: typeof onNumber = (method) => (target, args, run) => {
  const result = onNumber(method)(target, args, run);
  return [target, ...args].every((each) => typeof each === "bigint") ? asInt(result) : result;
};

/** Goes by items on an array, and by characters on anything else, even on text that spells an array. */
const onArrayOrText =
  (forArray: Method, forText: Method): Method =>
  (target, args, run) =>
    (target instanceof Structure && Array.isArray(target.data) ? forArray : forText)(target, args, run);

const onArray =
  (method: (items: readonly unknown[], args: readonly LotValue[], run: Run) => LotValue): Method =>
  (target, args, run) => {
    const items = structureIn(target);
    return Array.isArray(items) ? method(items, args, run) : run.fail("This method needs an array.");
  };

const onTime =
  (method: (ms: number, args: readonly LotValue[]) => LotValue): Method =>
  (target, args, run) =>
    method(timeIn(target) ?? run.fail(`${quoted(target)} is not a time.`), args);

const TIME_PARTS = { YEAR: "yyyy", MONTH: "M", DAY: "d", HOUR: "H", MINUTE: "m", SECOND: "s" };

export const METHODS: ReadonlyMap<string, Method> = new Map(
  Object.entries<Method>({
    UPPER: onText((text) => text.toUpperCase()),
    LOWER: onText((text) => text.toLowerCase()),
    TRIM: onText((text) => text.trim()),
    REPLACE: onText((text, [search, replacement = ""], run) =>
      search ? replaceText(text, search, replacement) : run.fail("`REPLACE` was given no text to look for."),
    ),
    CONTAINS: onArrayOrText(
      onArray((items, [wanted]) => items.some((item) => areEqual(valueOfData(item), wanted))),
      onText((text, [part = ""]) => text.includes(part)),
    ),
    STARTS_WITH: onText((text, [part = ""]) => text.startsWith(part)),
    ENDS_WITH: onText((text, [part = ""]) => text.endsWith(part)),
    SPLIT: onText((text, [separator], run) =>
      separator ? new Structure(text.split(separator)) : run.fail("`SPLIT` was given an empty separator."),
    ),
    SLICE: onArrayOrText(
      onArray((items, bounds) => new Structure(items.slice(...bounds.map(asDouble)))),
      onText((text, bounds) => text.slice(...bounds.map(asDouble))),
    ),
    MATCH: onText((text, [pattern = ""], run) => match(text, pattern, run).length > 0),
    EXTRACT: onText((text, [pattern = ""], run) => match(text, pattern, run)[0] ?? ""),
    LENGTH: (target) => BigInt(target instanceof Structure ? Object.keys(target.data).length : asString(target).length),

    ABS: keepingInt(Math.abs),
    ROUND: keepingInt((number, [places = 0]) => roundTo(number, places)),
    CEIL: keepingInt(Math.ceil),
    FLOOR: keepingInt(Math.floor),
    CLAMP: keepingInt((number, [low = -Infinity, high = Infinity], run) =>
      low > high ? run.fail("The first bound of `CLAMP` is above the second.") : Math.min(Math.max(number, low), high),
    ),
    SQRT: onNumber(Math.sqrt),
    POW: onNumber((number, [power = 1]) => number ** power),
    LOG: onNumber(Math.log),
    LOG10: onNumber(Math.log10),
    ...Object.fromEntries(
      (["sin", "cos", "tan"] as const).flatMap((name): [string, Method][] => [
        [name.toUpperCase(), onNumber((angle) => Math[name](angle))],
        [`${name.toUpperCase()}_DEG`, onNumber((angle) => withoutDegreeError(Math[name]((angle % 360) * DEGREE)))],
        [`A${name.toUpperCase()}`, onNumber((ratio) => Math[`a${name}`](ratio))],
        [`A${name.toUpperCase()}_DEG`, onNumber((ratio) => withoutDegreeError(Math[`a${name}`](ratio) / DEGREE))],
      ]),
    ),

    ...Object.fromEntries(
      Object.entries(TIME_PARTS).map(([name, part]) => [name, onTime((ms) => asInt(renderMethodPattern(ms, part)))]),
    ),
    DAY_OF_WEEK: onTime((ms) => BigInt(new Date(ms).getUTCDay() || 7)),
    DAY_OF_YEAR: onTime((ms) => asInt((ms - Date.UTC(new Date(ms).getUTCFullYear(), 0)) / DAY_MS + 1)),
    FORMAT: onTime((ms, [format]) => renderMethodPattern(ms, asString(format))),
    UNIX: onTime((ms) => BigInt(ms)),

    KEYS: (target) => new Structure(Object.keys(structureIn(target) ?? {})),
    HAS: (target, [key]) => {
      const data = structureIn(target);
      return isRecord(data) && Object.hasOwn(data, asString(key));
    },
    FIRST: onArray((items) => valueOfData(items[0])),
    SUM: onArray((items, _, run) =>
      items.reduce<LotValue>((sum, item) => add(sum, numericOperand(valueOfData(item), run), run), asInt(0)),
    ),
    APPEND: onArray((items, [item]) => new Structure([...items, dataOf(item)])),
  }),
);

/** Turning degrees into radians rounds, but a broker is exact at the usual angles: the sine of 30 is 0.5, and of 180 it is 0. */
function withoutDegreeError(result: number): number {
  const nearestHalf = Math.round(result * 2) / 2;
  return Math.abs(result - nearestHalf) < 1e-13 ? nearestHalf : result;
}

/** Rounds a half away from zero. */
export function roundTo(number: number, places: number): number {
  const scale = 10 ** places;
  const scaled = Math.abs(number) * scale;
  if (!(scaled < 1e15)) return number;
  // 1.005 * 100 is 100.49999999999999 in binary; fifteen digits give back what was meant.
  return (Math.sign(number) * Math.round(Number(scaled.toPrecision(15)))) / scale;
}

export function replaceText(text: string, search: string, replacement: string): string {
  return search === "" ? text : text.split(search).join(replacement);
}
