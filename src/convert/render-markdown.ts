// Writes cells as a `.lotnb.md`: plain Markdown, with markers only where that would not give the same cells back.
import { LotError } from "../base/errors.js";
import { fenceFor } from "../base/markdown-code.js";
import { escapeText, needsEscapes, propertiesOf, renderLabel } from "../source/notebook/cell-label.js";
import type { LineEnd } from "../source/line-ends.js";
import { MARKER_LOOK_ALIKE, PROSE, readMarkdownCells } from "../source/notebook/markdown-notebook.js";
import { CODE_KIND, languageOf, type CellRecord } from "../source/notebook/stored-cell.js";
import { asLines, lineEndAmong, languageTagOf } from "./rendering.js";

export function renderMarkdown(cells: readonly CellRecord[]): string {
  const lineEnd = lineEndAmong(cells);
  let followsPlainProse = false;
  const blocks = cells.map((cell) => {
    const language = languageOf(cell);
    const isProse = language === "markdown";
    const implied = isProse ? PROSE : { kind: CODE_KIND, language: languageTagOf(cell) };
    const properties = propertiesOf(cell, implied);
    const blockOf = (text: string): string =>
      isProse ? asLines(text, lineEnd) : fenced(text, implied.language, lineEnd);
    const isPlain =
      Object.keys(properties).length === 0 &&
      !needsEscapes(cell.value) &&
      (isProse ? !followsPlainProse && readsAsItself(cell.value, lineEnd) : language !== "other");
    followsPlainProse = isPlain && isProse;
    if (isPlain) return blockOf(cell.value);

    const isEscaped = needsEscapes(cell.value, MARKER_LOOK_ALIKE);
    const label = renderLabel({ words: [isProse ? "markdown" : "code"], isEscaped, properties });
    const body = blockOf(isEscaped ? escapeText(cell.value, MARKER_LOOK_ALIKE) : cell.value);
    return `<!-- %% ${label} -->${lineEnd}${body}<!-- %% end -->${lineEnd}`;
  });
  return blocks.join(lineEnd);
}

export function fenced(code: string, tag: string, lineEnd: LineEnd): string {
  const fence = fenceFor(code);
  return fence + tag + lineEnd + asLines(code, lineEnd) + fence + lineEnd;
}

/** Whether prose comes back whole and as prose, and leaves nothing open that would swallow the code below it. */
function readsAsItself(prose: string, lineEnd: LineEnd): boolean {
  try {
    const cells = readMarkdownCells("", prose + lineEnd + lineEnd + fenced("probe", "lot", lineEnd));
    return cells.length === 2 && cells[0]?.record.value === prose && cells[1]?.record.value === "probe";
  } catch (error) {
    if (error instanceof LotError) return false;
    throw error;
  }
}
