// Finds the blocks of a Markdown text by CommonMark's rules, so that lot and a Markdown viewer agree on what is a fence.
import type { Span } from "../base/span.js";
import { loadMarkdownIt } from "./lazy-libraries.cjs";

export interface Fence {
  /** What follows the opening backticks, trimmed: the language, and perhaps more. */
  readonly info: string;
  /** Empty, just after the backticks, if there is no `info`. */
  readonly infoSpan: Span;
  /** From the opening backticks to the end of the closing line, without its line end. */
  readonly span: Span;
  /** The whole lines between the two, with their line ends. In a list or a quote they hold its indent or `>` too. */
  readonly content: Span;
  /** The number of characters before the opening backticks. */
  readonly indent: number;
  /** False in a list or a quote. */
  readonly isTopLevel: boolean;
  readonly isClosed: boolean;
}

/** The lines from `<!-- %% … -->` to `<!-- %% end -->`, which hold one cell whatever Markdown makes of them. */
export interface MarkedBlock {
  /** What stands between `%%` and `-->`. */
  readonly label: string;
  readonly span: Span;
  readonly content: Span;
  readonly isClosed: boolean;
}

const MARKER = /^<!-- %% (.*) -->[ \t]*$/;

type Parser = InstanceType<ReturnType<typeof loadMarkdownIt>>;
type Token = ReturnType<Parser["parse"]>[number];
type BlockRule = Parameters<Parser["block"]["ruler"]["before"]>[2];

export function fencesOf(text: string): Fence[] {
  if (!text.includes("```") && !text.includes("~~~")) return [];
  const lines = linesOf(text);
  return markdownBlocksOf(text).flatMap((token) => (token.type === "fence" ? [fenceOf(token, text, lines)] : []));
}

/** markdown-it's tokens for the blocks of `text`. What stands within a paragraph is left unparsed. */
export function markdownBlocksOf(text: string): Token[] {
  return (plainParser ??= createParser()).parse(text, {});
}

/** The fences and marked blocks of a `.lotnb.md` that lie in no other block, in order. */
export function topLevelBlocksOf(text: string): (Fence | MarkedBlock)[] {
  if (!notebookParser) {
    notebookParser = createParser();
    notebookParser.block.ruler.before("code", "marked", readMarkedBlock, { alt: ["paragraph", "reference"] });
  }
  const lines = linesOf(text);
  return notebookParser.parse(text, {}).flatMap((token): (Fence | MarkedBlock)[] => {
    if (token.type === "fence" && token.level === 0) return [fenceOf(token, text, lines)];
    if (token.type !== "marked") return [];
    const isClosed = token.markup === "end";
    return [{ label: token.info, isClosed, ...extentOf(token, lines, isClosed) }];
  });
}

let plainParser: Parser | undefined;
let notebookParser: Parser | undefined;

function createParser(): Parser {
  const MarkdownIt = loadMarkdownIt();
  const parser = new MarkdownIt("commonmark");
  parser.core.ruler.enableOnly(["normalize", "block"]);
  return parser;
}

const readMarkedBlock: BlockRule = (state, firstLine, lineCount, isTrial) => {
  const labelAt = (line: number): string | undefined =>
    MARKER.exec(state.src.slice(state.bMarks[line], state.eMarks[line]))?.[1];
  const label = labelAt(firstLine);
  if (label === undefined || (state.level > 0 && !isTrial)) return false;
  if (isTrial) return true;
  let last = firstLine + 1;
  while (last < lineCount && labelAt(last) === undefined) last++;
  const token = state.push("marked", "", 0);
  token.info = label;
  token.markup = (last < lineCount ? labelAt(last) : undefined) ?? "";
  state.line = Math.min(last + 1, lineCount);
  token.map = [firstLine, state.line];
  return true;
};

/** Markdown, unlike LoT, also ends a line at a lone carriage return. */
function linesOf(text: string): Span[] {
  const lines: Span[] = [];
  let start = 0;
  for (const lineEnd of text.matchAll(/\r\n?|\n/g)) {
    lines.push({ start, end: lineEnd.index });
    start = lineEnd.index + lineEnd[0].length;
  }
  return [...lines, { start, end: text.length }];
}

function fenceOf(token: Token, text: string, lines: readonly Span[]): Fence {
  const [first, next] = token.map ?? [0, 0];
  const contentLines = token.content.split("\n").length - (/[^\n]$/.test(token.content.slice(-1)) ? 0 : 1);
  const isClosed = next - first - 1 > contentLines;
  const { span, content } = extentOf(token, lines, isClosed);
  const start = text.indexOf(token.markup, span.start);
  const info = token.info.trim();
  const infoStart = start + token.markup.length + (info === "" ? 0 : token.info.search(/\S/));
  return {
    info,
    infoSpan: { start: infoStart, end: infoStart + info.length },
    span: { start, end: span.end },
    content,
    indent: start - span.start,
    isTopLevel: token.level === 0,
    isClosed,
  };
}

function extentOf(token: Token, lines: readonly Span[], isClosed: boolean): { span: Span; content: Span } {
  const [first, next] = token.map ?? [0, 0];
  const textEnd = lines.at(-1)?.end ?? 0;
  const startOf = (line: number): number => lines[line]?.start ?? textEnd;
  return {
    span: { start: startOf(first), end: lines[next - 1]?.end ?? textEnd },
    content: { start: startOf(first + 1), end: startOf(isClosed ? next - 1 : next) },
  };
}
