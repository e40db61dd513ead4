// `TIMESTAMP "format"`, always in UTC.
import { textOf, type Value } from "./value.js";

const MONTHS = "January February March April May June July August September October November December".split(" ");
const WEEKDAYS = "Sunday Monday Tuesday Wednesday Thursday Friday Saturday".split(" ");

const PATTERN_PART = /'([^']*)'|yyyy|yy|M{1,4}|d{1,4}|HH?|hh?|mm?|ss?|f{1,3}|tt|zzz/g;

const ISO_TIME = /^(\d{4}-\d\d-\d\d)(?:[T ](\d\d:\d\d(?::\d\d(?:\.\d+)?)?)(Z|[+-]\d\d:\d\d)?)?$/;

export function renderTimestamp(ms: number, format: string): Value {
  const date = new Date(ms);
  switch (format) {
    case "ISO":
      return date.toISOString();
    case "UTC":
      return date.toISOString().slice(0, 19).replace("T", " ");
    case "UNIX":
      return BigInt(Math.floor(ms / 1000));
    case "UNIX-MS":
      return BigInt(Math.floor(ms));
    default:
      return format.replace(PATTERN_PART, (part, quoted?: string) => quoted ?? renderPart(date, part));
  }
}

/** The time that text such as `2026-04-09 07:03:05` spells. With no zone it is in UTC, wherever this runs. */
export function timeIn(value: Value): number | undefined {
  const [, day, time = "00:00", zone = "Z"] = ISO_TIME.exec(textOf(value).trim()) ?? [];
  const ms = day === undefined ? NaN : Date.parse(`${day}T${time}${zone}`);
  return Number.isNaN(ms) ? undefined : ms;
}

/** One part of a .NET date pattern. */
function renderPart(date: Date, part: string): string {
  const padded = (number: number): string => String(number).padStart(part.length, "0");
  const named = (name = ""): string => (part.length === 3 ? name.slice(0, 3) : name);
  switch (part[0]) {
    case "y":
      return padded(date.getUTCFullYear()).slice(-part.length);
    case "M":
      return part.length > 2 ? named(MONTHS[date.getUTCMonth()]) : padded(date.getUTCMonth() + 1);
    case "d":
      return part.length > 2 ? named(WEEKDAYS[date.getUTCDay()]) : padded(date.getUTCDate());
    case "H":
      return padded(date.getUTCHours());
    case "h":
      return padded(date.getUTCHours() % 12 || 12);
    case "m":
      return padded(date.getUTCMinutes());
    case "s":
      return padded(date.getUTCSeconds());
    case "f":
      return String(date.getUTCMilliseconds()).padStart(3, "0").slice(0, part.length);
    case "t":
      return date.getUTCHours() < 12 ? "AM" : "PM";
    default:
      return "+00:00";
  }
}
