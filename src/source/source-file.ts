// What the rest of the code knows of a file: its cells. A file that is no notebook is one cell without a number.
import type { Span } from "../base/span.js";

/** `data` is a scenario, the config or the baseline. */
export type FileKind = "lot" | "notebook" | "markdown-notebook" | "python" | "markdown" | "data";

export interface SourceFile {
  /** An absolute path. */
  readonly path: string;
  /** What messages call it: its path as the user would type it. */
  readonly name: string;
  readonly kind: FileKind;
  /** The whole file, decoded, without a BOM, with its own line ends. */
  readonly text: string;
  readonly encoding: Encoding;
  readonly cells: readonly Cell[];
}

/** How the file was saved, which a rewrite keeps. */
export interface Encoding {
  readonly charset: "utf-8" | "utf-16le" | "utf-16be" | "windows-1252";
  readonly hasBom: boolean;
}

/** Every span in a syntax tree or a finding is a range of one cell's `text`. */
export interface Cell {
  /** The absolute path of its file. */
  readonly file: string;
  /** Its place among all the cells of a notebook, from 1. */
  readonly number?: number;
  /** `other` is kept and never run. */
  readonly language: "lot" | "python" | "markdown" | "other";
  /** The language as the notebook spells it. */
  readonly languageId?: string;
  /** With its own line ends. */
  readonly text: string;
  /** The line of the file on which its text starts. */
  readonly fileLine: number;
  /** True in a `.lotnb`, where the whole cell is one JSON string, so that all its lines share `fileLine`. */
  readonly isOnOneLine: boolean;
  /** The `scriptName` property that a notebook's Python cell may carry in place of a header. */
  readonly scriptName?: string;
  /** Set where `text` is made from the text of another cell, as that of a Thing's child is. Places are given in that cell. */
  readonly madeFrom?: { readonly cell: Cell; readonly spanOf: (span: Span) => Span };
}

export interface FileChange {
  readonly before: SourceFile;
  readonly after: SourceFile;
}
