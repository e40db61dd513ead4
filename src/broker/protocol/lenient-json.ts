// Readers for JSON whose shape the vendor does not document.
import { oneLine } from "../../base/text.js";
import { isRecord } from "../../source/data/json-text.js";

export type JsonObject = Readonly<Record<string, unknown>>;

/** The value under the first of `keys` that is there, in any letter case. */
export function fieldOf(value: unknown, ...keys: string[]): unknown {
  if (!isRecord(value)) return undefined;
  for (const key of keys) {
    const lower = key.toLowerCase();
    const found = Object.hasOwn(value, key) ? key : Object.keys(value).find((each) => each.toLowerCase() === lower);
    if (found !== undefined && value[found] !== null) return value[found];
  }
  return undefined;
}

export function textField(value: unknown, ...keys: string[]): string | undefined {
  const found = fieldOf(value, ...keys);
  return typeof found === "string" ? found : undefined;
}

export function numberField(value: unknown, key: string): number | undefined {
  const found = fieldOf(value, key);
  return typeof found === "number" ? found : undefined;
}

export function asArray(value: unknown): readonly unknown[] {
  return Array.isArray(value) ? value : [];
}

/** The text of a warning or suggestion. A shape that is not understood is shown as JSON. */
export function messageOf(value: unknown): string {
  return typeof value === "string" ? value : (textField(value, "message", "text") ?? JSON.stringify(value));
}

/**
 * Reads a list of names, with values where it has them. It accepts an array of names, an array of objects with `name`,
 * or an object keyed by name, each also nested one level down. Undefined for any other shape.
 */
export function namedValuesOf(data: unknown): Map<string, string | undefined> | undefined {
  if (Array.isArray(data)) return fromArray(data);
  if (!isRecord(data)) return undefined;
  const values = Object.values(data);
  const arrays = values.filter((value) => Array.isArray(value));
  if (arrays.length > 0) return fromArray(arrays.flat());
  const inner = Object.entries(data).find(
    ([key, value]) => isRecord(value) && /^(?:env\w*|var\w*|secrets|values|items|entries|data)$/i.test(key),
  );
  const entries = Object.entries(inner && isRecord(inner[1]) ? inner[1] : data);
  return new Map(
    entries
      .filter(([key, value]) => !(/^(?:count|total)$/.test(key) && typeof value === "number"))
      .map(([key, value]) => [oneLine(key), typeof value === "string" ? value : textField(value, "value")]),
  );
}

function fromArray(items: readonly unknown[]): Map<string, string | undefined> | undefined {
  const found = new Map<string, string | undefined>();
  for (const item of items) {
    const name = typeof item === "string" ? item : textField(item, "name", "key");
    if (name === undefined) return undefined;
    found.set(oneLine(name), textField(item, "value"));
  }
  return found;
}
