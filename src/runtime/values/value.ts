// The values of LoT, their text forms and their casts.
import { isUtf8 } from "node:buffer";

/**
 * A STRING is a string, an INT a bigint, a DOUBLE a number, BYTES an array, `EMPTY` undefined and `NULL` null.
 * An INT has 32 bits, but a whole number that is never cast, such as `TIMESTAMP "UNIX-MS"`, keeps up to 64.
 */
export type LotValue = string | bigint | number | boolean | Uint8Array | RawText | Structure | undefined | null;

/** What a topic holds. It is a string whenever its bytes are UTF-8, so equal bytes are always of one type. */
export type Payload = string | Uint8Array;

/** What a read gives before any cast: text that acts as a number beside a number. */
export class RawText {
  readonly text: string;

  constructor(text: string) {
    this.text = text;
  }
}

/** An object or an array. Its data never changes: a write makes a copy. */
export class Structure {
  readonly data: readonly unknown[] | Readonly<Record<string, unknown>>;

  constructor(data: Structure["data"]) {
    this.data = data;
  }
}

const INTEGER = /^\s*[+-]?\d+\s*$/;
const DECIMAL = /^\s*[+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:[eE][+-]?\d+)?\s*$/;

export function asString(value: LotValue): string {
  if (typeof value === "string") return value;
  if (typeof value === "number" || typeof value === "bigint") return String(value);
  if (typeof value === "boolean") return value ? "True" : "False";
  if (value === undefined || value === null) return "";
  if (value instanceof RawText) return value.text;
  return value instanceof Structure ? JSON.stringify(value.data) : Buffer.from(value).toString();
}

/** A value as an error message shows it. */
export function quoted(value: LotValue): string {
  const text = value === null ? "NULL" : asString(value).slice(0, 100);
  return text === "" ? "Empty text" : `\`${text}\``;
}

export function payloadOf(value: LotValue): Payload {
  return value instanceof Uint8Array && !isUtf8(value) ? value : asString(value);
}

export function isSamePayload(a: Payload, b: Payload): boolean {
  return typeof a === "string" || typeof b === "string" ? a === b : Buffer.compare(a, b) === 0;
}

/** The number that `value` stands for, with `EMPTY` as 0; undefined for text that is not numeric. */
export function numberIn(value: LotValue): bigint | number | undefined {
  if (typeof value === "number" || typeof value === "bigint") return value;
  if (typeof value === "boolean") return value ? 1n : 0n;
  if (value === undefined || value === null) return 0n;
  const text = asString(value);
  if (!DECIMAL.test(text)) return undefined;
  if (!INTEGER.test(text)) return Number(text);
  const whole = BigInt(text);
  return BigInt.asIntN(64, whole) === whole ? whole : Number(text);
}

export function asDouble(value: LotValue): number {
  if (typeof value === "number") return value;
  if (value instanceof RawText) return DECIMAL.test(value.text) ? Number(value.text) : 0;
  return Number(numberIn(value) ?? 0);
}

export function asInt(value: LotValue): bigint {
  const number = numberIn(value) ?? 0n;
  if (typeof number === "bigint") return number;
  return Math.abs(number) < 2 ** 63 ? BigInt(Math.trunc(number)) : 0n;
}

export function asBool(value: LotValue): boolean {
  if (typeof value === "boolean") return value;
  const number = numberIn(value);
  return number === undefined ? /^\s*(?:true|yes|on)\s*$/i.test(asString(value)) : Number(number) !== 0;
}

/** Only `true`, `false`, `1` and `0` count, as for an edge trigger. */
export function strictBoolOf(value: LotValue): boolean | undefined {
  const text = asString(value).trim().toLowerCase();
  if (text === "true" || text === "1") return true;
  return text === "false" || text === "0" ? false : undefined;
}

export function isEmpty(value: LotValue): value is undefined | null {
  return value === undefined || value === null;
}

const ISO_TIME = /^(\d{4}-\d\d-\d\d)(?:[T ](\d\d:\d\d(?::\d\d(?:\.\d+)?)?)(Z|[+-]\d\d:\d\d)?)?$/;

/** The time that text such as `2026-04-09 07:03:05` spells. With no zone it is in UTC, wherever this runs. */
export function timeIn(value: LotValue): number | undefined {
  const [, day, time = "00:00", zone = "Z"] = ISO_TIME.exec(asString(value).trim()) ?? [];
  const ms = day === undefined ? NaN : Date.parse(`${day}T${time}${zone}`);
  return Number.isNaN(ms) ? undefined : ms;
}
