// The label of a cell's marker, `markdown escaped {"id":7}`, which `.lot` and `.lotnb.md` files share.
import { unicodeEscape } from "../../base/text.js";
import { isRecord, jsonOrNothing } from "../data/json-text.js";
import type { CellRecord } from "./stored-cell.js";

export interface CellLabel {
  readonly words: readonly string[];
  /** Whether the cell's text spells some characters as `\u{d}`. */
  readonly isEscaped: boolean;
  /** The keys of the cell that the words do not imply. */
  readonly properties: Readonly<Record<string, unknown>>;
}

/** Undefined if what follows the words is no JSON object. */
export function parseLabel(label: string): CellLabel | undefined {
  const brace = label.indexOf("{");
  const words = (brace === -1 ? label : label.slice(0, brace)).split(/\s+/).filter((word) => word !== "");
  const isEscaped = words.length > 1 && words.at(-1) === "escaped";
  const properties = brace === -1 ? {} : jsonOrNothing(label.slice(brace));
  return isRecord(properties) ? { words: isEscaped ? words.slice(0, -1) : words, isEscaped, properties } : undefined;
}

export function renderLabel({ words, isEscaped, properties }: CellLabel): string {
  // Nothing in the JSON may end the comment that holds it, or its line.
  const json = JSON.stringify(properties).replace(/[<>*\u2028\u2029]/g, unicodeEscape);
  return [...words, ...(isEscaped ? ["escaped"] : []), ...(json === "{}" ? [] : [json])].join(" ");
}

/** The cell that a label and its text stand for. A `null` kind or language means that the cell has none. */
export function recordOf(implied: { kind: number; language: string }, label: CellLabel, body: string): CellRecord {
  const value = label.isEscaped ? unescapeText(body) : body;
  const entries = Object.entries<unknown>({ ...implied, value, ...label.properties });
  return { ...Object.fromEntries(entries.filter(([key, given]) => given !== null || !(key in implied))), value };
}

/** The reverse of `recordOf`. */
export function propertiesOf(record: CellRecord, implied: { kind: number; language: string }): Record<string, unknown> {
  const whole = { ...record, kind: record.kind ?? null, language: record.language ?? null };
  return Object.fromEntries(
    Object.entries<unknown>(whole).filter(
      ([key, given]) =>
        key !== "value" &&
        !(key === "kind" && given === implied.kind) &&
        !(key === "language" && given === implied.language),
    ),
  );
}

/** What a text file cannot hold as it is: NUL, a BOM, half a surrogate pair, a lone carriage return, the start of a merge conflict. */
const UNSTORABLE = /\0|\ufeff|\p{Surrogate}|\r(?!\n)|^<(?=<{6}(?: |$))/mu;

/** `unsafe` matches single characters that the file's own syntax would misread. */
export function needsEscapes(text: string, unsafe?: RegExp): boolean {
  return UNSTORABLE.test(text) || (unsafe?.test(text) ?? false);
}

export function escapeText(text: string, unsafe?: RegExp): string {
  const sources = [UNSTORABLE.source, String.raw`\\(?=u\{)`, ...(unsafe ? [unsafe.source] : [])];
  return text.replace(new RegExp(sources.join("|"), "gmu"), (unit) => `\\u{${unit.charCodeAt(0).toString(16)}}`);
}

function unescapeText(text: string): string {
  return text.replace(/\\u\{([\da-f]{1,4})\}/g, (_escape, code: string) => String.fromCharCode(parseInt(code, 16)));
}
