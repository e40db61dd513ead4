// The one layout of LoT. It changes white space only, and nothing in a definition that it cannot parse or in an opaque body.
import { applyEdits, replace, type Edit } from "../base/edit.js";
import { textAt } from "../base/span.js";
import { lineEndOf, type LineEnd } from "../source/line-ends.js";
import { parseLot } from "../syntax/parse.js";
import type { ParsedText } from "../syntax/tree/tree.js";
import { marginsOf } from "./margins.js";
import { formatPiecesOf, type Piece } from "./pieces.js";
import { wantsSpace } from "./spacing.js";

export interface FormatOptions {
  /** A notebook's cell has no line end after its last line. */
  readonly isCell?: boolean;
  /** The text's tree, where the caller has it. */
  readonly parsed?: ParsedText;
}

export function formatLot(text: string, { isCell = false, parsed = parseLot(text) }: FormatOptions = {}): string {
  const pieces = formatPiecesOf(text, parsed);
  const lineEnd = lineEndOf(text);
  const margins = marginsOf(text, pieces);
  const separated = separatorsOf(text, pieces, margins);
  const edits: Edit[] = [];
  for (let index = 0; index <= pieces.length; index++) {
    const [left, right] = [pieces[index - 1], pieces[index]];
    const span = { start: left?.end ?? 0, end: right?.start ?? text.length };
    const gap = textAt(text, span);
    const breaks = gap.split("\n").length - 1;
    if (!/^[ \t\r\n]*$/.test(gap) || (left?.kind === "verbatim" && left.ownsGap)) continue;
    let wanted: string;
    if (!right) wanted = left && !isCell ? lineEnd : "";
    else if (left && breaks === 0) wanted = spaceBetween(pieces[index - 2], left, right, gap);
    else wanted = (left ? lineBreaks(left, separated.has(right), breaks, lineEnd) : "") + (margins[index] ?? "");
    if (wanted !== gap) edits.push(replace(span, wanted));
  }
  const formatted = applyEdits(text, edits);
  // Among mixed line ends, dropping blank lines can tip the majority.
  return edits.length === 0 || lineEndOf(formatted) === lineEnd ? formatted : formatLot(formatted, { isCell });
}

function spaceBetween(earlier: Piece | undefined, left: Piece, right: Piece, gap: string): string {
  if (left.kind !== "token" || right.kind !== "token") {
    const isLineComment = right.kind === "comment" && !right.isBlock;
    return left.kind === "verbatim" || right.kind === "verbatim" || (gap === "" && !isLineComment) ? gap : " ";
  }
  const neighbours = {
    earlier: earlier?.kind === "token" ? earlier.token : undefined,
    left: left.token,
    right: right.token,
  };
  return wantsSpace({ ...neighbours, hasArithmetic: right.hasArithmetic }) ? " " : "";
}

function lineBreaks(left: Piece, isSeparated: boolean, breaks: number, lineEnd: LineEnd): string {
  const opensCell = left.kind === "comment" && left.marker === "lot";
  return lineEnd.repeat(isSeparated || (breaks > 1 && !opensCell) ? 2 : 1);
}

/** The pieces that need a blank line above them: each cell marker, and each definition or the comments that lead to it. */
function separatorsOf(text: string, pieces: readonly Piece[], margins: readonly (string | undefined)[]): Set<Piece> {
  const separated = new Set<Piece>();
  let lead: Piece | undefined;
  let isApart = true;
  pieces.forEach((piece, index) => {
    const previous = pieces[index - 1];
    const hasBlankAbove = /\n[^\n]*\n/.test(text.slice(previous?.end ?? 0, piece.start));
    if (piece.kind === "comment") {
      if (piece.marker !== undefined) separated.add(piece);
      if (hasBlankAbove || piece.marker !== undefined) isApart = true;
      if (margins[index] === "") lead ??= piece;
      return;
    }
    // A blank line would part a suppression comment from the line that it is meant for.
    const isSuppressed = !lead && previous?.kind === "comment" && textAt(text, previous).includes("disable-next-line");
    if (piece.startsDefinition && !isApart && !isSuppressed && !hasBlankAbove) separated.add(lead ?? piece);
    [lead, isApart] = [undefined, false];
  });
  return separated;
}
