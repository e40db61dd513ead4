// Cells to text and back, in each of the three formats. It needs no valid LoT, touches no disk, and drops no cell unless asked to.
import { isDeepStrictEqual } from "node:util";
import { readJsonCells } from "../source/notebook/json-notebook.js";
import { withLineEnds } from "../source/line-ends.js";
import { readMarkdownCells } from "../source/notebook/markdown-notebook.js";
import { languageOf, type CellRecord } from "../source/notebook/stored-cell.js";
import { leadingCommentWarnings, withCommentsAsProse } from "./leading-comments.js";
import { readLotCells, type ScriptReader } from "./read-lot.js";
import { renderLot } from "./render-lot.js";
import { renderMarkdown } from "./render-markdown.js";
import { renderNotebook } from "./render-notebook.js";
import type { Rendering } from "./rendering.js";

export const EXTENSION_OF = { lot: ".lot", lotnb: ".lotnb", md: ".lotnb.md" } as const;

export type CellFormat = keyof typeof EXTENSION_OF;

/** With `commentsAsProse`, the comments above a definition that has no marker become a Markdown cell. */
export function readCells(
  format: CellFormat,
  path: string,
  text: string,
  readScript: ScriptReader,
  commentsAsProse = false,
): CellRecord[] {
  if (format === "lot") return readLotCells(text, readScript, commentsAsProse ? withCommentsAsProse : undefined);
  return (format === "lotnb" ? readJsonCells : readMarkdownCells)(path, text).map(({ record }) => record);
}

export interface RenderOptions {
  /** Only the LoT and Python cells, and no markers in a `.lot`. */
  readonly isBare?: boolean;
  /** Whether Python scripts can be written beside the result. False for standard output. */
  readonly hasFolder?: boolean;
  /** The text of the file that the result replaces. */
  readonly old?: string | undefined;
}

export function renderCells(format: CellFormat, cells: readonly CellRecord[], options: RenderOptions = {}): Rendering {
  const { isBare = false, hasFolder = true, old } = options;
  if (format === "lot") return renderLot(cells, { isBare, hasFolder });
  const kept = isBare ? cells.filter((cell) => ["lot", "python"].includes(languageOf(cell))) : cells;
  const text = format === "md" ? renderMarkdown(kept) : renderNotebook(kept, old);
  return { text, scripts: new Map(), warnings: format === "lotnb" ? leadingCommentWarnings(kept) : [] };
}

/** Line ends do not count, since git and editors change them. */
export function areSameCells(a: readonly CellRecord[], b: readonly CellRecord[]): boolean {
  const comparable = (cell: CellRecord): CellRecord => ({
    // Compare the cell as it would be saved: JSON changes numbers such as 1e999 and -0.
    ...(JSON.parse(JSON.stringify(cell)) as CellRecord),
    kind: cell.kind ?? null,
    language: cell.language ?? null,
    value: withLineEnds(cell.value, "\n"),
  });
  return isDeepStrictEqual(a.map(comparable), b.map(comparable));
}
