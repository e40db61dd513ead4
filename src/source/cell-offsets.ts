// Where the characters of a notebook's cell stand in the text of its file.
import { memoize } from "../base/memoize.js";
import { storedCellsOf } from "./parse-file.js";
import type { Cell, SourceFile } from "./source-file.js";

/** The offset in `file.text` of an offset in the cell with that number. */
export function offsetInFile(file: SourceFile, number: Cell["number"], offset: number): number {
  return number === undefined ? offset : (offsetsOf(file)[number - 1]?.[offset] ?? 0);
}

/** The cell at an offset in `file.text`, by its index, and the offset in that cell. Undefined between cells. */
export function offsetInCell(file: SourceFile, offset: number): { index: number; offset: number } | undefined {
  if (file.cells[0] && file.cells[0].number === undefined) return { index: 0, offset };
  for (const [index, offsets] of offsetsOf(file).entries()) {
    if (offset < (offsets[0] ?? 0) || offset > (offsets.at(-1) ?? 0)) continue;
    return { index, offset: offsets.findIndex((each) => each >= offset) };
  }
  return undefined;
}

/** For each cell, the file's offset of each of its own, its end included. */
const offsetsOf = memoize((file: SourceFile): Uint32Array[] =>
  storedCellsOf(file).map(({ record, span }) =>
    file.kind === "notebook"
      ? inJsonString(file.text, span.start + 1, record.value)
      : inLines(file.text.slice(span.start, span.end), span.start, record.value),
  ),
);

function inJsonString(json: string, start: number, value: string): Uint32Array {
  const offsets = new Uint32Array(value.length + 1);
  for (let [index, at] = [0, start]; index <= value.length; index++) {
    offsets[index] = at;
    at += json[at] !== "\\" ? 1 : json[at + 1] === "u" ? 6 : 2;
  }
  return offsets;
}

/** Markdown may indent or escape the start of a line, so each line is counted from its end. */
function inLines(stored: string, start: number, value: string): Uint32Array {
  const offsets = new Uint32Array(value.length + 1);
  const storedLines = stored.split("\n");
  let [index, lineStart] = [0, start];
  for (const [number, { length }] of value.split("\n").entries()) {
    const lineEnd = lineStart + (storedLines[number]?.length ?? 0);
    for (let left = length; left >= 0; left--) offsets[index++] = Math.max(lineStart, lineEnd - left);
    lineStart = lineEnd + 1;
  }
  return offsets;
}
