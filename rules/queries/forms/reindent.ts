import { replace, type Edit } from "../../../src/base/edit.js";
import { textAt, type Span } from "../../../src/base/span.js";
import { tokensOf } from "../../../src/syntax/scan/scanner.js";
import type { Definition, LayoutLine } from "../../../src/syntax/tree/tree.js";

const STEP = 4;

export function standardIndent({ depth }: LayoutLine): string {
  return " ".repeat(depth * STEP);
}

export function indentOf({ lineStart, span }: LayoutLine): Span {
  return { start: lineStart, end: span.start };
}

export function hasStandardIndent({ lineStart, span, depth }: LayoutLine, text: string): boolean {
  let at = lineStart;
  while (text[at] === " ") at++;
  return at === span.start && at - lineStart === depth * STEP;
}

/** Gives each line its standard indentation. Its continuation lines, and the comments level with it, move along. */
export function reindentEdits(definition: Definition, text: string): Edit[] {
  const continuations = continuationIndents(definition, text);
  let next = 0;
  const edits = definition.lines.flatMap((line, index) => {
    const [before, after] = [textAt(text, indentOf(line)), standardIndent(line)];
    const gap = { start: definition.lines[index - 1]?.span.end ?? line.lineStart, end: line.lineStart };
    const comments = matchesIn(text, gap, /(?<=\n)[ \t]+(?=--|\/\/)/g).filter((span) => textAt(text, span) === before);
    const moved = [indentOf(line), ...comments].map((span) => replace(span, after));
    for (let span = continuations[next]; span && span.start < line.span.end; span = continuations[++next]) {
      if (span.start < line.span.start) continue;
      const width = widthOf(textAt(text, span)) - widthOf(before) + after.length;
      moved.push(replace(span, " ".repeat(Math.max(width, 0))));
    }
    return moved;
  });
  return edits.filter((edit) => textAt(text, edit.span) !== edit.text);
}

/** The white space before each token that starts a physical line. A line inside a string starts none. */
function continuationIndents(definition: Definition, text: string): Span[] {
  if (!definition.lines.some(({ span }) => textAt(text, span).includes("\n"))) return [];
  const offset = definition.span.start;
  const tokenStarts = new Set(tokensOf(textAt(text, definition.span)).map(({ start }) => start + offset));
  return matchesIn(text, definition.span, /(?<=\n)[ \t]*/g).filter(({ end }) => tokenStarts.has(end));
}

function matchesIn(text: string, within: Span, pattern: RegExp): Span[] {
  return [...textAt(text, within).matchAll(pattern)].map(({ 0: match, index }) => ({
    start: within.start + index,
    end: within.start + index + match.length,
  }));
}

function widthOf(indent: string): number {
  let width = 0;
  for (const character of indent) width += character === "\t" ? STEP - (width % STEP) : 1;
  return width;
}
