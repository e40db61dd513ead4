// The methods that brokers after 2.22 offer after a dot. Their list is incomplete, so an unknown one stops the run.
import { renderTimestamp } from "../../language/literals/date-pattern.js";
import { isRecord } from "../../source/data/json-text.js";
import type { Run } from "../run.js";
import { dataOf, structureIn, valueOfData } from "./json.js";
import { add, numericOperand } from "./operators.js";
import { newRegexMatcher } from "./regex-matcher.js";
import { asDouble, asInt, Structure, asString, timeIn, type LotValue } from "./value.js";

type Method = (target: LotValue, args: readonly LotValue[], run: Run) => LotValue;

const DEGREE = Math.PI / 180;
const match = newRegexMatcher();

const onText =
  (method: (text: string, args: string[], run: Run) => LotValue): Method =>
  (target, args, run) =>
    method(asString(target), args.map(asString), run);

const onNumber =
  (method: (number: number, ...args: number[]) => LotValue): Method =>
  (target, args, run) =>
    method(Number(numericOperand(target, run)), ...args.map(asDouble));

const onArray =
  (method: (items: readonly unknown[], args: readonly LotValue[], run: Run) => LotValue): Method =>
  (target, args, run) => {
    const items = structureIn(target);
    return Array.isArray(items) ? method(items, args, run) : run.fail("This method needs an array.");
  };

const onTime =
  (method: (ms: number, args: readonly LotValue[]) => LotValue): Method =>
  (target, args, run) =>
    method(timeIn(target) ?? run.fail(`\`${asString(target).slice(0, 100)}\` is not a time.`), args);

const TIME_PARTS = { YEAR: "yyyy", MONTH: "M", DAY: "d", HOUR: "H", MINUTE: "m", SECOND: "s" };

export const METHODS: ReadonlyMap<string, Method> = new Map(
  Object.entries<Method>({
    UPPER: onText((text) => text.toUpperCase()),
    LOWER: onText((text) => text.toLowerCase()),
    TRIM: onText((text) => text.trim()),
    REPLACE: onText((text, [search = "", replacement = ""]) => replaceText(text, search, replacement)),
    CONTAINS: onText((text, [part = ""]) => text.includes(part)),
    STARTS_WITH: onText((text, [part = ""]) => text.startsWith(part)),
    ENDS_WITH: onText((text, [part = ""]) => text.endsWith(part)),
    SPLIT: onText((text, [separator = ""]) => new Structure(text.split(separator))),
    SLICE: onText((text, [from, before]) => text.slice(Number(from ?? 0), Number(before ?? text.length))),
    MATCH: onText((text, [pattern = ""], run) => match(text, pattern, run).length > 0),
    EXTRACT: onText((text, [pattern = ""], run) => match(text, pattern, run)[0] ?? ""),
    LENGTH: (target) => BigInt(target instanceof Structure ? Object.keys(target.data).length : asString(target).length),

    ABS: (target, _, run) => {
      const number = numericOperand(target, run);
      return number < 0 ? -number : number;
    },
    ROUND: onNumber((number, places = 0) => roundTo(number, places)),
    CEIL: onNumber(Math.ceil),
    FLOOR: onNumber(Math.floor),
    CLAMP: onNumber((number, low = -Infinity, high = Infinity) => Math.min(Math.max(number, low), high)),
    SQRT: onNumber(Math.sqrt),
    POW: onNumber((number, power = 1) => number ** power),
    LOG: onNumber(Math.log),
    LOG10: onNumber(Math.log10),
    ...Object.fromEntries(
      (["sin", "cos", "tan"] as const).flatMap((name): [string, Method][] => [
        [name.toUpperCase(), onNumber((angle) => Math[name](angle))],
        [`${name.toUpperCase()}_DEG`, onNumber((angle) => Math[name](angle * DEGREE))],
        [`A${name.toUpperCase()}`, onNumber((ratio) => Math[`a${name}`](ratio))],
        [`A${name.toUpperCase()}_DEG`, onNumber((ratio) => Math[`a${name}`](ratio) / DEGREE)],
      ]),
    ),

    ...Object.fromEntries(
      Object.entries(TIME_PARTS).map(([name, part]) => [name, onTime((ms) => asInt(renderTimestamp(ms, part)))]),
    ),
    DAY_OF_WEEK: onTime((ms) => BigInt(new Date(ms).getUTCDay() || 7)),
    FORMAT: onTime((ms, [format]) => renderTimestamp(ms, asString(format))),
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
