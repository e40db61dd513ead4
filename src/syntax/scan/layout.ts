// Joins a definition's physical lines into logical ones, and nests those by their indentation.
import { LIMITS } from "../../base/limits.js";
import { spanOver, type Span } from "../../base/span.js";
import { lineTooLong, nestedTooDeeply } from "./lexical-problems.js";
import type { Token } from "./token.js";
import type { SyntaxProblem } from "../tree/tree.js";

export interface Line {
  readonly tokens: readonly [Token, ...Token[]];
  readonly span: Span;
  readonly depth: number;
  readonly children: readonly Line[];
  /** The first token of the first physical line that was joined to it. */
  readonly wrapsAt: Token | undefined;
  /** Set if it cannot be read, whatever its words. */
  readonly problem: SyntaxProblem | undefined;
  /** What became of it: nothing so far, a node of the tree, or an `error` statement. */
  state: "unread" | "read" | "bad-statement";
}

export interface Layout {
  /** The lines that are level with `DEFINE`, that one first. */
  readonly top: readonly Line[];
  /** Every line, in order. */
  readonly lines: readonly Line[];
}

type Tokens = [Token, ...Token[]];

/** The lines of a block, and the columns at which they start: one, unless a line was reported as out of step. */
interface Level {
  readonly lines: Line[];
  readonly widths: number[];
}

export function physicalLines(tokens: readonly Token[]): Tokens[] {
  const lines: Tokens[] = [];
  let start = 0;
  for (let end = 1; end <= tokens.length; end++) {
    if (end < tokens.length && tokens[end]?.lineStart === -1) continue;
    lines.push(tokens.slice(start, end) as Tokens);
    start = end;
  }
  return lines;
}

export function layOut(text: string, physical: readonly Tokens[]): Layout {
  const top: Level = { lines: [], widths: [] };
  const levels = [top];
  const lines: Line[] = [];
  let children: Line[] = [];
  for (const { tokens, width, wrapsAt } of logicalLines(text, physical)) {
    const first = tokens[0];
    const span = spanOver(first, tokens[tokens.length - 1] ?? first);
    if (lines.length === 0) top.widths.push(width);
    const misplaced = moveTo(levels, width, children, first);
    const problem =
      firstProblemIn(tokens) ??
      (isTooLong(tokens, span) ? lineTooLong(first) : undefined) ??
      (levels.length > LIMITS.nesting + 1 ? nestedTooDeeply(first) : misplaced);
    children = [];
    const line: Line = { tokens, span, depth: levels.length - 1, children, wrapsAt, problem, state: "unread" };
    levels.at(-1)?.lines.push(line);
    lines.push(line);
  }
  return { top: top.lines, lines };
}

const CLOSES_A_BLOCK = new Set(["ELSE", "ELIF", "UNTIL", "CATCH"]);

/** Leaves the level that the line belongs to on top of `levels`. A line between two levels joins one of them, with a problem. */
function moveTo(levels: Level[], width: number, children: Line[], first: Token): SyntaxProblem | undefined {
  let closed: Level | undefined;
  for (let level = levels.at(-1); level; level = levels.at(-1)) {
    if (level.widths.includes(width)) return undefined;
    const levelWidth = level.widths[0] ?? 0;
    if (width < levelWidth && levels.length > 1) {
      closed = levels.pop();
    } else if (!closed && width > levelWidth) {
      levels.push({ lines: children, widths: [width] });
      return undefined;
    } else {
      const home = closed && !(CLOSES_A_BLOCK.has(first.symbol) && levels.length > 1) ? closed : level;
      if (home === closed) levels.push(closed);
      home.widths.push(width);
      return {
        span: first,
        message: `This line is indented by ${width}, which matches no block above it.`,
        help: `Indent it by ${levelWidth}${closed ? ` or ${closed.widths[0] ?? 0}` : ""}, like the lines that it belongs with.`,
        layoutFault: "misplaced",
      };
    }
  }
  return undefined;
}

function firstProblemIn(tokens: Tokens): SyntaxProblem | undefined {
  for (const { problem } of tokens) if (problem) return problem;
  return undefined;
}

function isTooLong(tokens: Tokens, span: Span): boolean {
  return tokens.length > LIMITS.lineTokens || span.end - span.start > LIMITS.lineCharacters;
}

interface LogicalLine {
  readonly tokens: Tokens;
  readonly width: number;
  wrapsAt: Token | undefined;
  openBrackets: number;
  holdsIf: boolean;
}

function logicalLines(text: string, physical: readonly Tokens[]): LogicalLine[] {
  const lines: LogicalLine[] = [];
  let line: LogicalLine | undefined;
  for (const tokens of physical) {
    const width = widthOf(text, tokens[0]);
    if (line && continues(line, tokens[0], width)) {
      line.wrapsAt ??= tokens[0];
      for (const token of tokens) line.tokens.push(token);
    } else {
      lines.push((line = { tokens, width, wrapsAt: undefined, openBrackets: 0, holdsIf: false }));
    }
    for (const { symbol } of tokens) {
      if (symbol === "(" || symbol === "[" || symbol === "{") line.openBrackets++;
      else if (isCloser(symbol)) line.openBrackets--;
      else if (symbol === "IF") line.holdsIf = true;
    }
  }
  return lines;
}

/** Only an open bracket, an unfinished `IF` expression or a last comma carries a line on. */
function continues(line: LogicalLine, next: Token, width: number): boolean {
  if (line.openBrackets > 0) return width > line.width || (width === line.width && isCloser(next.symbol));
  if (width <= line.width) return false;
  if (line.tokens.at(-1)?.symbol === ",") return true;
  const { symbol } = line.tokens[0];
  const isIfExpression = line.holdsIf && symbol !== "IF" && symbol !== "ELSE" && symbol !== "ELIF";
  return isIfExpression && (next.symbol === "ELSE" || next.symbol === "ELIF" || next.symbol === "THEN");
}

const JOINERS = /^(?:[-+*%<>]|[=!<>]=|AND|OR|THEN|AS|TO|IN|RETAIN|QOS\d)$/;

/** Whether a line that starts with `first` can only be meant as the rest of the line above. */
export function carriesOn(first: Token): boolean {
  return JOINERS.test(first.symbol);
}

function isCloser(symbol: string): boolean {
  return symbol === ")" || symbol === "]" || symbol === "}";
}

/** The width of the indentation before the first token of a line. A tab moves to the next multiple of 4. */
export function widthOf(text: string, first: Token): number {
  let width = 0;
  for (let at = first.lineStart; at < first.start; at++) {
    const code = text.charCodeAt(at);
    if (code === 9) width += 4 - (width % 4);
    else if (code !== 0xfeff && code !== 0x200b && code !== 13) width++;
  }
  return width;
}
