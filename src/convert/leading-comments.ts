// The vendor's editor sends a cell whole, and broker 2.14.3 refuses one that has a comment before `DEFINE`.
import { textAt, type Span } from "../base/span.js";
import { lineEndOf } from "../source/line-ends.js";
import { PROSE } from "../source/notebook/markdown-notebook.js";
import { languageOf, type CellRecord } from "../source/notebook/stored-cell.js";
import { parseLot } from "../syntax/parse.js";
import { fenced } from "./render-markdown.js";

/** The cell, with the comments above its definition as a Markdown cell before it. A lint suppression must stay. */
export function withCommentsAsProse(cell: CellRecord): CellRecord[] {
  const { value } = cell;
  const comments = leadingCommentsOf(value);
  const [above, code] = [value.slice(0, comments.at(-1)?.end ?? 0), value.slice(comments.at(-1)?.end ?? 0).trimStart()];
  if (above === "" || above.includes("lot-disable") || !/^(?:DEFINE\b|$)/i.test(code)) return [cell];
  // As prose, code that was commented out would look like a definition in the wrong kind of cell.
  const isProse = !/\bDEFINE\b|Script Name:|\/\*|```|~~~|<\S/.test(above);
  const prose = isProse ? above.replace(/^[ \t]*(?:--|\/\/) ?/gm, "") : fenced(above, "text", lineEndOf(value));
  return [{ ...PROSE, value: prose.trimEnd() }, ...(code === "" ? [] : [{ ...cell, value: code }])];
}

export function leadingCommentWarnings(cells: readonly CellRecord[]): string[] {
  return cells.flatMap((cell, index) => {
    const comments = languageOf(cell) === "lot" ? leadingCommentsOf(cell.value) : [];
    if (comments.length === 0 || parseLot(cell.value).definitions.length === 0) return [];
    const remedy = comments.some((span) => textAt(cell.value, span).includes("lot-disable"))
      ? "Move it below that line, or make it a `lot-disable-line` on it"
      : "`lot lint --fix` moves it";
    return `Cell ${index + 1} of the notebook has a comment before \`DEFINE\`, which broker 2.14 refuses from the vendor's editor. ${remedy}.`;
  });
}

/** The comments that nothing but white space precedes. */
function leadingCommentsOf(code: string): Span[] {
  if (!/^\s*[-/]/.test(code)) return [];
  const spans = parseLot(code).comments.map(({ span }) => span);
  const firstLater = spans.findIndex(({ start }, index) => code.slice(spans[index - 1]?.end ?? 0, start).trim() !== "");
  return firstLater === -1 ? spans : spans.slice(0, firstLater);
}
