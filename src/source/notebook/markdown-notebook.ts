// Reads a `.lotnb.md`. Each top-level fence tagged `lot` or `python` is a code cell, each marked block is a cell, and the rest is prose.
import { LotError } from "../../base/errors.js";
import { lineAround, textAt, type Span } from "../../base/span.js";
import { escapeText, parseLabel, recordOf, type CellLabel } from "./cell-label.js";
import { placeIn } from "../data/json-text.js";
import { lineEndOf } from "../line-ends.js";
import { fencesOf, topLevelBlocksOf, type Fence, type MarkedBlock } from "../markdown.js";
import { CODE_KIND, PROSE_KIND, type StoredCell } from "./stored-cell.js";

/** The first character of a line that would be read as a marker. */
export const MARKER_LOOK_ALIKE = /^<(?=!-- %% )/mu;

export const PROSE = { kind: PROSE_KIND, language: "markdown" } as const;

const NO_LABEL: CellLabel = { words: [], isEscaped: false, properties: {} };

export function readMarkdownCells(name: string, text: string): StoredCell[] {
  const cells: StoredCell[] = [];
  let proseStart = 0;
  for (const block of topLevelBlocksOf(text)) {
    const cell = "label" in block ? markedCell(name, text, block) : fencedCell(name, text, block);
    if (!cell) continue;
    const start = block.span.start - ("indent" in block ? block.indent : 0);
    cells.push(...proseIn(text, { start: proseStart, end: start }), cell);
    proseStart = block.span.end;
  }
  return [...cells, ...proseIn(text, { start: proseStart, end: text.length })];
}

function proseIn(text: string, gap: Span): StoredCell[] {
  const between = textAt(text, gap);
  const first = between.search(/\S/);
  if (first === -1) return [];
  const span = {
    start: Math.max(gap.start, lineAround(text, gap.start + first).start),
    end: Math.min(gap.end, lineAround(text, gap.start + between.trimEnd().length - 1).end),
  };
  return [{ record: { ...PROSE, value: textAt(text, span) }, span, encode: (next) => next }];
}

function fencedCell(name: string, text: string, fence: Fence): StoredCell | undefined {
  const language = tagOf(fence).toLowerCase();
  if (language !== "lot" && language !== "python") return undefined;
  if (!fence.isClosed) {
    throw new LotError("input", `${placeIn(name, text, fence.span.start)}: This code fence is never closed.`, {
      hint: "Close it with a line of backticks, or restore the file if it was cut short.",
    });
  }
  return cellIn(text, fence.content, { kind: CODE_KIND, language }, NO_LABEL, fence.indent);
}

function markedCell(name: string, text: string, block: MarkedBlock): StoredCell {
  const refuse = (problem: string, hint: string): LotError =>
    new LotError("input", `${placeIn(name, text, block.span.start)}: ${problem}`, { hint });
  const label = parseLabel(block.label);
  const role = label?.words.join(" ");
  if (!label || (role !== "markdown" && role !== "code")) {
    throw refuse(
      role === "end" ? "This marker ends no cell." : "This cell marker cannot be read.",
      "A marked cell starts with `<!-- %% markdown -->` or `<!-- %% code -->`, and ends with `<!-- %% end -->`.",
    );
  }
  if (!block.isClosed) throw refuse("This marked cell is never ended.", "Put `<!-- %% end -->` after its last line.");
  if (role === "markdown") return cellIn(text, block.content, PROSE, label);

  const inner = textAt(text, block.content);
  const [fence] = fencesOf(inner);
  if (!fence?.isClosed || textAt(inner, fence.span).trim() !== inner.trim()) {
    throw refuse("A marked code cell must hold one code fence and nothing else.", "Move the rest out of the markers.");
  }
  const content = { start: block.content.start + fence.content.start, end: block.content.start + fence.content.end };
  return cellIn(text, content, { kind: CODE_KIND, language: tagOf(fence) }, label, fence.indent);
}

function tagOf({ info }: Fence): string {
  return info.split(/\s/, 1)[0] ?? "";
}

/** Markdown takes the indent of a fence off each line in it. */
function cellIn(
  text: string,
  lines: Span,
  implied: { kind: number; language: string },
  label: CellLabel,
  indent = 0,
): StoredCell {
  // A lone carriage return ends a line of Markdown too, and must stay before the closing fence.
  const body = textAt(text, lines).replace(/(?:\r\n?|\n)$/, "");
  return {
    record: recordOf(implied, label, indent > 0 ? body.replace(new RegExp(`^ {1,${indent}}`, "gm"), "") : body),
    span: { start: lines.start, end: lines.start + body.length },
    encode(next) {
      const escaped = label.isEscaped ? escapeText(next, MARKER_LOOK_ALIKE) : next;
      const indented = indent > 0 ? escaped.replace(/^(?=.)/gm, " ".repeat(indent)) : escaped;
      return lines.start === lines.end ? indented + lineEndOf(text) : indented;
    },
  };
}
