// What the writers of each format share.
import { lineEndOf, type LineEnd } from "../source/line-ends.js";
import type { CellRecord } from "../source/notebook/stored-cell.js";

export interface Rendering {
  readonly text: string;
  /** The Python scripts that go beside it, by file name. */
  readonly scripts: ReadonlyMap<string, string>;
  /** Where the result will not deploy what the cells do, or may be garbled. */
  readonly warnings: readonly string[];
}

/** The line end to use between cells: the one that most of their lines have. */
export function lineEndAmong(cells: readonly CellRecord[]): LineEnd {
  return lineEndOf(cells.map(({ value }) => value).join(""));
}

/**
 * The language word for a cell's marker or code fence. A language that is no plain word is `text` here, and goes in the
 * marker's JSON.
 */
export function languageTagOf({ language }: CellRecord): string {
  return typeof language === "string" && /^(?!escaped$)\w[\w+#.-]*$/.test(language) ? language : "text";
}

export function asLines(text: string, lineEnd: LineEnd): string {
  return text === "" ? "" : text + lineEnd;
}
