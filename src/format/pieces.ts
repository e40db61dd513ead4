// A text as the pieces between which the formatter may change white space.
import { lineAround, textAt, type Span } from "../base/span.js";
import { lotMarkerOf, MUTE, type LotMarker } from "../source/notebook/lot-marker.js";
import { tokensOf } from "../syntax/scan/scanner.js";
import type { Token } from "../syntax/scan/token.js";
import type { Comment, Definition, LayoutLine, ParsedText } from "../syntax/tree/tree.js";

export type Piece = Span &
  (
    | {
        readonly kind: "token";
        readonly token: Token;
        /** The logical line that it lies in. `DISABLE true` lies in none. */
        readonly line: LayoutLine | undefined;
        readonly startsDefinition: boolean;
        readonly hasArithmetic: boolean;
      }
    | {
        readonly kind: "comment";
        readonly isBlock: boolean;
        /** What kind of cell it starts, in a file made from a notebook. */
        readonly marker: LotMarker["role"] | undefined;
        /** Whether it quotes a line of such a cell, where spaces count: at the end of Markdown they are a line break. */
        readonly isCellText: boolean;
      }
    /** Left as it is. With `ownsGap`, so is the white space after it. */
    | { readonly kind: "verbatim"; readonly startsDefinition: boolean; readonly ownsGap: boolean }
  );

export function formatPiecesOf(text: string, { definitions, errors, comments }: ParsedText): Piece[] {
  const code: Piece[] = [];
  const firstStart = definitions[0]?.span.start ?? text.length;
  if (errors.some(({ span }) => span.start < firstStart)) code.push(verbatim(text, 0, firstStart, false));

  const tokens = tokensOf(text);
  let next = 0;
  definitions.forEach((definition, index) => {
    const { start, end } = definition.span;
    if (definition.kind === "broken" || hasCommentAsIndent(text, definition)) {
      code.push(verbatim(text, start, definitions[index + 1]?.span.start ?? text.length, true));
      return;
    }
    if ("mentions" in definition) {
      code.push({ kind: "verbatim", start, end, startsDefinition: true, ownsGap: false });
      return;
    }
    const hasArithmetic = definition.kind !== "route" && definition.kind !== "agent";
    const limit = definitions[index + 1]?.span.start ?? text.length;
    let lineIndex = 0;
    for (let token; (token = tokens[next]) && token.start < limit; next++) {
      if (token.start < start) continue;
      while ((definition.lines[lineIndex]?.span.end ?? Infinity) <= token.start) lineIndex++;
      const candidate = definition.lines[lineIndex];
      const line = candidate && candidate.span.start <= token.start ? candidate : undefined;
      const startsDefinition = token.start === start;
      code.push({ kind: "token", start: token.start, end: token.end, token, line, startsDefinition, hasArithmetic });
    }
  });
  return withComments(code, commentPiecesOf(text, comments));
}

/** All up to the next definition, or the end of the text. */
function verbatim(text: string, start: number, limit: number, startsDefinition: boolean): Piece {
  const end = start + text.slice(start, limit).trimEnd().length;
  return { kind: "verbatim", start, end, startsDefinition, ownsGap: true };
}

/** A comment before a line's first token counts as indentation, which cannot be changed without moving the comment. */
function hasCommentAsIndent(text: string, { lines }: Definition): boolean {
  return lines.some(({ span }) => text.slice(lineAround(text, span.start).start, span.start).trim() !== "");
}

function commentPiecesOf(text: string, comments: readonly Comment[]): Piece[] {
  let isInProse = false;
  let previousEnd = 0;
  return comments.map(({ span, marker: opener }) => {
    const written = textAt(text, span);
    const isInColumn0 = span.start === 0 || text[span.start - 1] === "\n";
    const marker = isInColumn0 ? lotMarkerOf(written)?.role : undefined;
    isInProse = marker ? marker !== "lot" : isInProse && isInColumn0 && span.start - previousEnd <= 2;
    const isCellText = !marker && (isInProse || (isInColumn0 && written.startsWith(MUTE)));
    previousEnd = span.end;
    const end = isCellText ? span.end : span.start + written.replace(/(?<![ \t\r])[ \t\r]+$/, "").length;
    return { kind: "comment", start: span.start, end, isBlock: opener === "/*", marker, isCellText };
  });
}

/** Merges two ordered lists, less the comments that lie in a verbatim piece. */
function withComments(code: readonly Piece[], comments: readonly Piece[]): Piece[] {
  const pieces: Piece[] = [];
  let next = 0;
  const takeCommentsBefore = (offset: number): void => {
    for (let comment; (comment = comments[next]) && comment.start < offset; next++) {
      if (comment.start >= (pieces.at(-1)?.end ?? 0)) pieces.push(comment);
    }
  };
  for (const piece of code) {
    takeCommentsBefore(piece.start);
    pieces.push(piece);
  }
  takeCommentsBefore(Infinity);
  return pieces;
}
