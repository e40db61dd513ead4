// What the words and strings of a timer mean. The parser takes any of them; the linter and the runtime ask here.
import { DAYS } from "../../syntax/days.js";
import type { Interval, Trigger } from "../../syntax/tree/tree.js";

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

/** Undefined if its unit is unknown. */
export function intervalMs({ amount, unit }: Interval): number | undefined {
  const size = unit.text === "MS" ? 1 : UNIT_MS.get(unit.text.replace(/S$/, ""));
  return size === undefined ? undefined : amount.value * size;
}

/** When a timer is next due after `ms`; undefined if never. Times are in UTC. */
export type NextDue = (ms: number) => number | undefined;

/** Undefined if the trigger's string is not a time that it takes. */
export function parseTimedTrigger(trigger: Trigger & { kind: "weekly" | "timestamp" }): NextDue | undefined {
  const once = trigger.kind === "timestamp" ? parseDateAndTime(trigger.time.text) : undefined;
  if (once !== undefined) return (ms) => (ms < once ? once : undefined);
  const sinceMidnight = parseTimeOfDay(trigger.time.text);
  const days = DAYS.get(trigger.kind === "weekly" ? trigger.day.text : "DAY");
  if (sinceMidnight === undefined || !days) return undefined;
  return (ms) => {
    let due = Math.floor(ms / DAY_MS) * DAY_MS + sinceMidnight;
    while (due <= ms || !days.includes(new Date(due).getUTCDay())) due += DAY_MS;
    return due;
  };
}

/** The milliseconds since midnight of `H:mm` or `H:mm:ss`. */
function parseTimeOfDay(text: string): number | undefined {
  const match = /^([01]?\d|2[0-3]):([0-5]\d)(?::([0-5]\d))?$/.exec(text);
  return match ? ((Number(match[1]) * 60 + Number(match[2])) * 60 + Number(match[3] ?? 0)) * 1000 : undefined;
}

/** The milliseconds since 1970 of `dd-MM-yyyy H:mm:ss`, taken as UTC; undefined if there is no such moment. */
function parseDateAndTime(text: string): number | undefined {
  const [, day, month, year, time] = /^(\d\d)-(\d\d)-(\d{4}) (.+)$/.exec(text) ?? [];
  const sinceMidnight = parseTimeOfDay(time ?? "");
  const date = new Date(Date.UTC(Number(year), Number(month) - 1, Number(day)));
  const isReal = date.getUTCDate() === Number(day) && date.getUTCMonth() === Number(month) - 1;
  return isReal && sinceMidnight !== undefined ? date.getTime() + sinceMidnight : undefined;
}
