import type { Diagnostic, Excerpt } from "../base/diagnostic.js";
import { applyEdits, replace } from "../base/edit.js";
import { memoize } from "../base/memoize.js";
import { findSecrets, MASK } from "../base/secrets.js";
import { lineAround, lineStartsOf, positionAt, textAt, type Position, type Span } from "../base/span.js";
import type { Cell } from "./source-file.js";

type Details = Pick<Diagnostic, "rule" | "severity" | "message" | "help" | "fix" | "definition" | "roots">;

/** Gives a finding its file, cell, lines and excerpt. */
export function diagnosticAt(cell: Cell, span: Span, details: Details): Diagnostic {
  if (cell.madeFrom) return diagnosticAt(cell.madeFrom.cell, cell.madeFrom.spanOf(span), details);
  const start = positionIn(cell, span.start);
  const end = positionIn(cell, span.end);
  return {
    file: cell.file,
    cell: cell.number,
    line: start.line,
    column: start.column,
    endLine: end.line,
    endColumn: end.column,
    fileLine: cell.isOnOneLine ? cell.fileLine : cell.fileLine + start.line - 1,
    ...details,
    excerpt: excerptOf(cell.text, span),
  };
}

const lineStartsIn = memoize((cell: Cell) => lineStartsOf(cell.text));

export function positionIn(cell: Cell, offset: number): Position {
  if (cell.madeFrom) return positionIn(cell.madeFrom.cell, cell.madeFrom.spanOf({ start: offset, end: offset }).start);
  return positionAt(lineStartsIn(cell), offset);
}

/** A whole text as one cell, for findings in a file that is not LoT, such as YAML. */
export function cellOfText(file: string, text: string, language: Cell["language"] = "other"): Cell {
  return { file, language, text, fileLine: 1, isOnOneLine: false };
}

function excerptOf(text: string, span: Span): Excerpt {
  const around = lineAround(text, span.start);
  const line = textAt(text, around);
  const secrets = secretsOnLine(text, around);
  const maskedOffset = (offset: number, edge: "start" | "end"): number => {
    const column = Math.min(offset - around.start, line.length);
    let shift = 0;
    for (const secret of secrets) {
      if (column <= secret.start) break;
      if (column < secret.end) return secret.start + shift + (edge === "end" ? MASK.length : 0);
      shift += MASK.length - (secret.end - secret.start);
    }
    return column + shift;
  };
  return {
    text: applyEdits(
      line,
      secrets.map((secret) => replace(secret, MASK)),
    ),
    underline: { start: maskedOffset(span.start, "start"), end: maskedOffset(span.end, "end") },
  };
}

/** The key of a wrapped setting is on the line above its value. */
function secretsOnLine(text: string, line: Span): Span[] {
  const from = line.start === 0 ? 0 : Math.max(lineAround(text, line.start - 1).start, line.start - 200);
  const lead = line.start - from;
  return findSecrets(text.slice(from, line.end))
    .filter(({ end }) => end > lead)
    .map(({ start, end }) => ({ start: Math.max(0, start - lead), end: end - lead }));
}
