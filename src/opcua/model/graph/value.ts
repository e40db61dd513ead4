import type { TextEntry } from "../document/document.js";
import type { Scalar, UaText, UaValue } from "./graph.js";

export function scalarValue(type: string, item: Scalar): UaValue {
  return { type, isArray: false, items: [item] };
}

export function localizedTextOf(entry: TextEntry | undefined): UaText | undefined {
  if (entry === undefined) return undefined;
  return typeof entry === "string" ? { text: entry } : { text: entry.text, locale: entry.locale };
}

/** XML Schema's spelling of a floating-point number. */
export function renderFloat(value: number): string {
  return String(value).replace("Infinity", "INF");
}
