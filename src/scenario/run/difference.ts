// Says why a payload is not the expected one, where the two texts side by side do not show it.
import { compact, memberAt, memberText, parseJsonPayload } from "../../runtime/values/json.js";
import { numberIn } from "../../runtime/values/value.js";
import { isRecord } from "../../source/data/json-text.js";
import { isExpected, isList, isMapping, jsonOfData } from "../file/data.js";
import { WrittenNumber, type Data } from "../file/scenario.js";

const TOLERANCE_HELP = "Numbers must be equal, unless `within` gives a tolerance.";

export function differenceOf(expected: Data | undefined, payload: string, within = 0): string | undefined {
  if (expected === undefined || isExpected(expected, payload, within)) return undefined;
  if (expected instanceof WrittenNumber) return isClose(expected.text, payload) ? TOLERANCE_HELP : undefined;
  if (isList(expected) || isMapping(expected)) {
    return parseJsonPayload(payload) === undefined ? "The payload is not JSON." : inJson(expected, payload, [], within);
  }
  if (typeof expected !== "string") return undefined;
  const isSameValue =
    (/^(?:true|false)$/i.test(expected) && expected.toLowerCase() === payload.toLowerCase()) ||
    (numberIn(expected) !== undefined && Number(expected) === Number(numberIn(payload))) ||
    (/^\s*[[{]/.test(expected) && compact(expected) === compact(payload));
  if (isSameValue) return "Text is compared letter by letter. Drop the quotes to compare by value.";
  return expected.trim() === payload.trim()
    ? "They differ only in white space. `|` ends a text with a line feed, and `|-` does not."
    : undefined;
}

function inJson(expected: Data, json: string, path: readonly string[], within: number): string | undefined {
  const [name, actual] = [
    path.length === 0 ? "The payload" : `\`${path.join(".")}\``,
    memberAt(parseJsonPayload(json), path),
  ];
  if (actual === undefined) return `${name} is missing.`;
  if (isList(expected) && Array.isArray(actual) && actual.length !== expected.length) {
    return `${name} has a length of ${actual.length}, not ${expected.length}.`;
  }
  if ((isList(expected) && Array.isArray(actual)) || (isMapping(expected) && isRecord(actual))) {
    return Object.entries<Data>(expected)
      .map(([key, member]) => inJson(member, json, [...path, key], within))
      .find((difference) => difference !== undefined);
  }
  const text = typeof actual === "string" ? JSON.stringify(actual) : (memberText(json, path) ?? "");
  if (isExpected([expected], `[${text}]`, within)) return undefined;
  const wanted = jsonOfData(expected);
  return `${name} is \`${text}\`, not \`${wanted}\`.${isClose(wanted, text) ? ` ${TOLERANCE_HELP}` : ""}`;
}

function isClose(expected: string, actual: string): boolean {
  const [a, b] = [Number(numberIn(expected)), Number(numberIn(actual))];
  return !(Number.isInteger(a) && Number.isInteger(b)) && Math.abs(a - b) <= Math.abs(a) / 100;
}
