import { lineAround, textAt } from "../base/span.js";
import type { Piece } from "./pieces.js";
import { isMark } from "./spacing.js";

const STEP = 4;

/** For each piece that starts a physical line, the white space to put before it. */
export function marginsOf(text: string, pieces: readonly Piece[]): (string | undefined)[] {
  const indenter = new Indenter(text, pieces);
  return pieces.map(({ start }, index) => {
    const gap = text.slice(pieces[index - 1]?.end ?? 0, start);
    const startsLine = index === 0 || gap.includes("\n");
    const indent = indenter.advance(index, startsLine);
    if (!startsLine) return undefined;
    return indent === undefined ? gap.slice(gap.lastIndexOf("\n") + 1) : " ".repeat(indent);
  });
}

class Indenter {
  readonly #text: string;
  readonly #pieces: readonly Piece[];
  /** How far each open block is indented in the text, by depth. Empty below a verbatim piece. */
  #writtenLevels: number[] = [0];
  /** For each open bracket, the new indent of the physical line that opened it. */
  #brackets: number[] = [];
  #indent = 0;
  #nextCode = 0;

  constructor(text: string, pieces: readonly Piece[]) {
    this.#text = text;
    this.#pieces = pieces;
  }

  /** To be called for every piece, in order. Undefined means that the indent stays as it is. */
  advance(index: number, startsLine: boolean): number | undefined {
    const piece = this.#pieces[index];
    if (!piece || piece.kind === "verbatim") {
      this.#writtenLevels = [];
      return undefined;
    }
    const indent = startsLine ? this.#indentOf(piece, index) : undefined;
    if (piece.kind === "comment") return indent;
    this.#indent = indent ?? this.#indent;
    if (piece.line?.span.start === piece.start) {
      this.#writtenLevels.length = piece.line.depth;
      this.#writtenLevels.push(this.#writtenIndentOf(piece));
      this.#brackets = [];
    }
    if (isMark(piece.token, "(", "[", "{")) this.#brackets.push(this.#indent);
    if (isMark(piece.token, ")", "]", "}")) this.#brackets.pop();
    return indent;
  }

  #indentOf(piece: Piece, index: number): number | undefined {
    if (piece.kind === "token" && piece.line) {
      const own = piece.line.depth * STEP;
      if (piece.line.span.start === piece.start) return own;
      const opener = this.#brackets.at(-1);
      return opener !== undefined && isMark(piece.token, ")", "]", "}") ? opener : (opener ?? own) + STEP;
    }
    // Moving the first line of a long comment would skew it against the others.
    if (piece.kind !== "comment" || textAt(this.#text, piece).includes("\n")) return undefined;
    if (piece.marker !== undefined || piece.isCellText) return 0;
    return this.#commentIndent(piece, this.#codeAfter(index));
  }

  /** A comment lines up with the code below it, unless it was written deeper: then it stays in its block. */
  #commentIndent(comment: Piece, below: Piece | undefined): number | undefined {
    const line = below?.kind === "token" ? below.line : undefined;
    if (line && line.span.start < comment.start) return (this.#brackets.at(-1) ?? line.depth * STEP) + STEP;
    if (this.#writtenLevels.length === 0) return undefined;
    const written = this.#writtenIndentOf(comment);
    // In column 0 it could become a cell marker.
    if (written > 0 && this.#text.startsWith("-- %%", comment.start)) return undefined;
    const isDeeper = written > (line && below ? this.#writtenIndentOf(below) : 0);
    const block = isDeeper ? this.#writtenLevels.findLastIndex((level) => level <= written) : 0;
    return Math.max(block, line?.depth ?? 0) * STEP;
  }

  #codeAfter(index: number): Piece | undefined {
    this.#nextCode = Math.max(this.#nextCode, index);
    while (this.#pieces[this.#nextCode]?.kind === "comment") this.#nextCode++;
    return this.#pieces[this.#nextCode];
  }

  /** A tab moves to the next multiple of four. */
  #writtenIndentOf({ start }: Piece): number {
    let width = 0;
    for (let at = lineAround(this.#text, start).start; at < start; at++) {
      width += this.#text[at] === "\t" ? STEP - (width % STEP) : 1;
    }
    return width;
  }
}
