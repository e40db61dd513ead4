// A notebook's cell as its file holds it, whether that is JSON or Markdown.
import type { Span } from "../../base/span.js";
import type { Cell } from "../source-file.js";

/** A cell as a `.lotnb` spells it, with any keys that lot does not know. */
export interface CellRecord {
  readonly kind?: unknown;
  readonly language?: unknown;
  readonly value: string;
  readonly [key: string]: unknown;
}

export const PROSE_KIND = 1;
export const CODE_KIND = 2;

export interface StoredCell {
  readonly record: CellRecord;
  /** The part of the file that holds the cell's text. */
  readonly span: Span;
  /** What to put in the place of `span`, to give the cell another text. */
  readonly encode: (text: string) => string;
}

/** The broker's project loader takes only cells of kind 2 whose language is exactly `lot` or `python`. */
export function languageOf({ kind, language }: CellRecord): Cell["language"] {
  if (kind === PROSE_KIND || language === "markdown") return "markdown";
  return kind === CODE_KIND && (language === "lot" || language === "python") ? language : "other";
}
