// A Python cell as the broker gets it.
import { lineAround, textAt, type Span } from "../base/span.js";
import { findScriptHeader } from "../source/script-header.js";
import type { Cell } from "../source/source-file.js";
import { stringsAndCommentsOf } from "../syntax/python/strings-and-comments.js";

export interface Script {
  /** Undefined if it has none that the broker would take. */
  readonly name?: string;
  /** Undefined if the name comes from the cell's `scriptName`. */
  readonly header?: Span;
  readonly source: string;
}

/** Undefined for a cell that holds nothing but comments, which is never deployed. */
export function scriptOf({ text, scriptName }: Cell): Script | undefined {
  const end = endOfCode(text);
  if (end === 0) return undefined;
  const code = text.slice(0, end);
  const found = findScriptHeader(text);
  const name = found?.name ?? scriptName;
  if (name === undefined || !isScriptName(name)) return { source: code };

  // The vendor's editor wants the header on line 1. Moving it there leaves the lines below it where they were.
  const header = found && lineAround(text, found.span.start);
  const firstLine = header ? textAt(text, header).trim() : `# Script Name: ${name}`;
  const rest = header ? code.slice(0, header.start) + code.slice(header.end).replace(/^\r?\n/, "") : code;
  return { name, header, source: `${firstLine}\n${rest}`.replaceAll("\r\n", "\n").trimEnd() };
}

export function isScriptName(name: string): boolean {
  return /^[A-Za-z_]\w*$/.test(name);
}

/** A request id follows on the last line, and a `//` in a comment there would make the broker cut it off. */
function endOfCode(text: string): number {
  let end = text.trimEnd().length;
  for (const { kind, span } of stringsAndCommentsOf(text).reverse()) {
    if (kind !== "comment" || span.end < end) break;
    end = text.slice(0, span.start).trimEnd().length;
  }
  return end;
}
