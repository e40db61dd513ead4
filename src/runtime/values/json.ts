// Reads members of JSON text, and turns values into JSON and back.
import { findNodeAtLocation, parseTree } from "jsonc-parser";
import { isRecord, jsonOrNothing } from "../../source/data/json-text.js";
import { numberIn, RawText, Structure, asString, type LotValue } from "./value.js";

/** A number that would not come back from `JSON.parse` as it is written: `5.0` is a DOUBLE, and `5` an INT. */
const FRAGILE_NUMBER = /\.\d*0(?!\d)|\d[eE]|\d{16}|\.0{6}/;

let lastText: string | undefined;
let lastData: unknown;

/** Undefined if `text` is not JSON. An action reads one payload many times, so the last result is kept. */
export function parseJsonPayload(text: string): unknown {
  if (text !== lastText) [lastText, lastData] = [text, jsonOrNothing(text)];
  return lastData;
}

/** `racks[0].id` and `racks.0.id` are both `racks`, `0`, `id`. */
export function parseJsonPath(path: string): string[] {
  return path
    .replace(/\[(\d+)\]/g, ".$1")
    .split(".")
    .slice(path.startsWith("[") ? 1 : 0);
}

export function memberAt(data: unknown, path: readonly string[]): unknown {
  let member = data;
  for (const key of path) {
    if (typeof member !== "object" || member === null || !Object.hasOwn(member, key)) return undefined;
    if (key === "length" && Array.isArray(member)) return undefined;
    member = (member as Record<string, unknown>)[key];
  }
  return member;
}

/** A member as the payload spells it, a string without its quotes; undefined if there is none. */
export function memberText(text: string, path: readonly string[]): string | undefined {
  const data = parseJsonPayload(text);
  const member = memberAt(data, path);
  if (member === undefined || typeof member === "string") return member;
  const isExact = typeof member === "number" ? !FRAGILE_NUMBER.test(text) : typeof member !== "object" || !member;
  if (isExact) return JSON.stringify(member);
  const steps = path.map((key, index) => (Array.isArray(memberAt(data, path.slice(0, index))) ? Number(key) : key));
  const tree = parseTree(text);
  const node = tree && findNodeAtLocation(tree, steps);
  return node ? compact(text.slice(node.offset, node.offset + node.length)) : JSON.stringify(member);
}

export function compact(json: string): string {
  return json.replace(/("[^"\\]*(?:\\.[^"\\]*)*")|\s+/g, "$1");
}

export function valueOfData(data: unknown): LotValue {
  if (typeof data === "number") return Number.isSafeInteger(data) ? BigInt(data) : data;
  if (typeof data === "string" || typeof data === "boolean") return data;
  return Array.isArray(data) || isRecord(data) ? new Structure(data) : null;
}

/** The object or array that `value` is, or that its text spells. */
export function structureIn(value: LotValue): Structure["data"] | undefined {
  const data = value instanceof Structure ? value.data : parseJsonPayload(asString(value));
  return Array.isArray(data) || isRecord(data) ? data : undefined;
}

export function jsonOf(value: LotValue): string {
  if (value === undefined || value === null) return "null";
  if (typeof value === "bigint" || typeof value === "boolean" || Number.isFinite(value)) {
    return asString(value).toLowerCase();
  }
  return value instanceof Structure ? asString(value) : JSON.stringify(asString(value));
}

export function dataOf(value: LotValue): unknown {
  return value instanceof Structure ? value.data : JSON.parse(jsonOf(withInferredType(value)));
}

/** Raw text as the number or boolean that it spells. */
export function withInferredType(value: LotValue): LotValue {
  if (!(value instanceof RawText)) return value;
  return /^(?:true|false)$/i.test(value.text) ? value.text.length === 4 : (numberIn(value) ?? value.text);
}
