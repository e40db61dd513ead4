// The format after `TIMESTAMP`: one of four names, or else a .NET date pattern. Times are always in UTC.

/** A name counts only in capitals. */
const NAMED_FORMATS = new Map<string, (date: Date) => string | bigint>([
  ["ISO", (date) => date.toISOString()],
  ["UTC", (date) => date.toISOString().slice(0, 19).replace("T", " ")],
  ["UNIX", (date) => BigInt(Math.floor(date.getTime() / 1000))],
  ["UNIX-MS", (date) => BigInt(date.getTime())],
]);

export const TIME_FORMAT_NAMES: readonly string[] = [...NAMED_FORMATS.keys()];

export function isNamedTimeFormat(format: string): boolean {
  return NAMED_FORMATS.has(format);
}

export function renderTimestamp(ms: number, format: string): string | bigint {
  const date = new Date(ms);
  return (
    NAMED_FORMATS.get(format)?.(date) ??
    splitDatePattern(format)
      .map((part) => renderPart(date, part))
      .join("")
  );
}

/** The pattern of the method `.FORMAT`, which knows fewer fields than `TIMESTAMP`, and copies all else. */
export function renderMethodPattern(ms: number, pattern: string): string {
  return pattern.replace(
    /'([^']*)'|yyyy|yy|MM?|dd?|HH?|mm?|ss?|fff/g,
    (field, literal?: string) => literal ?? renderField(new Date(ms), field),
  );
}

/** The parts of a pattern, which joined give it back: text in single quotes, a run of one letter, or another character. */
export function splitDatePattern(pattern: string): string[] {
  return pattern.match(/'[^']*'|([A-Za-z])\1*|./gsu) ?? [];
}

const FIELD = /yyyy|yy|M{1,4}|d{1,4}|HH?|hh?|mm?|ss?|f{1,7}|tt|zzz/g;
const MONTHS = "January February March April May June July August September October November December".split(" ");
const WEEKDAYS = "Sunday Monday Tuesday Wednesday Thursday Friday Saturday".split(" ");

/** What is no field is copied. */
function renderPart(date: Date, part: string): string {
  if (part.length > 1 && part.startsWith("'")) return part.slice(1, -1);
  return part.replace(FIELD, (field) => renderField(date, field));
}

function renderField(date: Date, field: string): string {
  const padded = (number: number): string => String(number).padStart(field.length, "0");
  const named = (name = ""): string => (field.length === 3 ? name.slice(0, 3) : name);
  switch (field[0]) {
    case "y":
      return padded(date.getUTCFullYear()).slice(-field.length);
    case "M":
      return field.length > 2 ? named(MONTHS[date.getUTCMonth()]) : padded(date.getUTCMonth() + 1);
    case "d":
      return field.length > 2 ? named(WEEKDAYS[date.getUTCDay()]) : padded(date.getUTCDate());
    case "H":
      return padded(date.getUTCHours());
    case "h":
      return padded(date.getUTCHours() % 12 || 12);
    case "m":
      return padded(date.getUTCMinutes());
    case "s":
      return padded(date.getUTCSeconds());
    case "f":
      return String(date.getUTCMilliseconds()).padStart(3, "0").padEnd(7, "0").slice(0, field.length);
    case "t":
      return date.getUTCHours() < 12 ? "AM" : "PM";
    default:
      return "+00:00";
  }
}
