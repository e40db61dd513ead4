import { applyEdits, modify, type JSONPath } from "jsonc-parser";
import { lineEndOf } from "../source/line-ends.js";

/** The value to put at a path. A last step of -1 appends to a list. */
export type JsonEdit = readonly [path: JSONPath, value: unknown];

/** `text` with these values, in its own indent and line ends. Lines that no edit touches stay as they are. */
export function withJsonEdits(text: string, edits: readonly JsonEdit[]): string {
  const indent = /^[ \t]+(?=")/m.exec(text)?.[0] ?? "  ";
  const insertSpaces = !indent.includes("\t");
  const formattingOptions = { insertSpaces, tabSize: insertSpaces ? indent.length : 4, eol: lineEndOf(text) };
  return edits.reduce(
    (edited, [path, value]) => applyEdits(edited, modify(edited, [...path], value, { formattingOptions })),
    text,
  );
}
