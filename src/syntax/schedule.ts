// What the words and strings of a timer mean. The parser takes any of them; the linter and the runtime ask here.
import type { Interval } from "./tree/tree.js";

const DAY_MS = 86_400_000;

/** No source says how long the broker's month and year are. */
const UNIT_MS = new Map([
  ["MILLISECOND", 1],
  ["SECOND", 1000],
  ["MINUTE", 60_000],
  ["HOUR", 3_600_000],
  ["DAY", DAY_MS],
  ["WEEK", 7 * DAY_MS],
  ["MONTH", 30 * DAY_MS],
  ["YEAR", 365 * DAY_MS],
]);

export const TIME_UNITS: readonly string[] = ["MS", ...[...UNIT_MS.keys()].flatMap((unit) => [unit, `${unit}S`])];

/** The days that each word after `ON EVERY` stands for, with Sunday as 0. */
export const DAYS: ReadonlyMap<string, readonly number[]> = new Map([
  ...["SUNDAY", "MONDAY", "TUESDAY", "WEDNESDAY", "THURSDAY", "FRIDAY", "SATURDAY"].map(
    (day, index): [string, number[]] => [day, [index]],
  ),
  ["WEEKDAY", [1, 2, 3, 4, 5]],
  ["WEEKEND", [0, 6]],
  ["DAY", [0, 1, 2, 3, 4, 5, 6]],
]);

/** Undefined if its unit is unknown. */
export function intervalMs({ amount, unit }: Interval): number | undefined {
  const size = unit.text === "MS" ? 1 : UNIT_MS.get(unit.text.replace(/S$/, ""));
  return size === undefined ? undefined : amount.value * size;
}

/** The milliseconds since midnight of `H:mm` or `H:mm:ss`. */
export function parseTimeOfDay(text: string): number | undefined {
  const match = /^([01]?\d|2[0-3]):([0-5]\d)(?::([0-5]\d))?$/.exec(text);
  return match ? ((Number(match[1]) * 60 + Number(match[2])) * 60 + Number(match[3] ?? 0)) * 1000 : undefined;
}

/** The milliseconds since 1970 of `dd-MM-yyyy H:mm:ss`, taken as UTC; undefined if there is no such moment. */
export function parseDateAndTime(text: string): number | undefined {
  const [, day, month, year, time] = /^(\d\d)-(\d\d)-(\d{4}) (.+)$/.exec(text) ?? [];
  const sinceMidnight = parseTimeOfDay(time ?? "");
  const date = new Date(Date.UTC(Number(year), Number(month) - 1, Number(day)));
  const isReal = date.getUTCDate() === Number(day) && date.getUTCMonth() === Number(month) - 1;
  return isReal && sinceMidnight !== undefined ? date.getTime() + sinceMidnight : undefined;
}
