// Turns a scenario's values into payloads, and compares a payload with an expected value.
import { memberAt, memberText, parseJsonPayload } from "../../runtime/values/json.js";
import { numberIn } from "../../runtime/values/value.js";
import { isRecord } from "../../source/data/json-text.js";
import { WrittenNumber, type Data, type DataByName } from "./scenario.js";

/** Text goes as it is, and anything else as JSON. */
export function textOfData(data: Data): string {
  return typeof data === "string" ? data : jsonOfData(data);
}

export function jsonOfData(data: Data): string {
  if (data instanceof WrittenNumber) return data.text;
  if (isList(data)) return `[${data.map(jsonOfData).join(",")}]`;
  if (!isMapping(data)) return JSON.stringify(data);
  const members = Object.entries(data).map(([key, member]) => `${JSON.stringify(key)}:${jsonOfData(member)}`);
  return `{${members.join(",")}}`;
}

export function isList(data: Data): data is readonly Data[] {
  return Array.isArray(data);
}

export function isMapping(data: Data): data is DataByName {
  return isRecord(data) && !(data instanceof WrittenNumber);
}

/** Text is compared as text, a number or boolean by value, and a mapping as JSON that holds at least its keys. */
export function isExpected(expected: Data, payload: string, within = 0): boolean {
  if (typeof expected === "string") return payload === expected;
  if (typeof expected === "boolean") return payload.toLowerCase() === String(expected);
  if (expected instanceof WrittenNumber) return isNear(expected.text, payload, within);
  return holds(expected, payload, [], within);
}

/** Inside JSON the type counts too: `"5"` is not `5`. A list must have the same length. */
function holds(expected: Data, json: string, path: readonly string[], within: number): boolean {
  const actual = memberAt(parseJsonPayload(json), path);
  if (expected instanceof WrittenNumber) {
    return typeof actual === "number" && isNear(expected.text, memberText(json, path) ?? "", within);
  }
  if (!isList(expected) && !isMapping(expected)) return actual === expected;
  const isAlike = isList(expected) ? Array.isArray(actual) && actual.length === expected.length : isRecord(actual);
  return (
    isAlike && Object.entries<Data>(expected).every(([key, member]) => holds(member, json, [...path, key], within))
  );
}

function isNear(expected: string, actual: string, within: number): boolean {
  const [a, b] = [numberIn(expected), numberIn(actual)];
  if (a === undefined || b === undefined) return false;
  return Math.abs(typeof a === "bigint" && typeof b === "bigint" ? Number(a - b) : Number(a) - Number(b)) <= within;
}
