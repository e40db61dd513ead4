// Cuts a script into logical lines, as Python's tokenizer does, and finds the faults that show on the way.
import { lineAround, type Span } from "../../base/span.js";
import { stringsAndCommentsOf } from "./strings-and-comments.js";

export interface PythonError {
  readonly span: Span;
  readonly message: string;
  readonly help: string;
}

export interface LogicalLine {
  /** From its first token to its last. */
  readonly span: Span;
  /** The text of `span`, with spaces for comments and for all between a string's quotes. */
  readonly code: string;
  /** The white space before it. */
  readonly indent: string;
}

/** The keyword of a line that starts a block. */
export const BLOCK_HEADER = /^(?:async\s+)?(?:def|class|if|elif|else|for|while|try|except|finally|with)(?![\p{L}\w])/u;

const CLOSERS: Readonly<Record<string, string>> = { "(": ")", "[": "]", "{": "}" };

/** The lines before the first string or bracket that does not close, and that fault. */
export function logicalLinesOf(text: string): { lines: LogicalLine[]; error?: PythonError } {
  const { code, openString } = withoutText(text);
  const lines: LogicalLine[] = [];
  const open: number[] = [];
  let start = 0;
  for (const { 0: mark, index } of `${code}\n`.matchAll(/[()[\]{}]|\\\r?\n|\n/g)) {
    if (openString && index > openString.start) {
      const help = "End it with the quote that starts it. Only `\"\"\"` and `'''` may span lines.";
      return { lines, error: { span: openString, message: "This string never closes.", help } };
    }
    if (mark in CLOSERS) open.push(index);
    else if (")]}".includes(mark)) {
      const opener = open.pop();
      if (opener === undefined)
        return { lines, error: atMark(index, `This \`${mark}\` closes nothing.`, "Remove it.") };
      if (CLOSERS[code.charAt(opener)] !== mark) return { lines, error: neverCloses(code, opener) };
    } else if (mark === "\n" && open.length === 0) {
      const whole = code.slice(start, index).trimEnd();
      const line = whole.trimStart();
      const end = start + whole.length;
      const indent = whole.slice(0, whole.length - line.length).replace(/^.*[\f\ufeff]/, "");
      if (line !== "") lines.push({ span: { start: end - line.length, end }, code: line, indent });
      start = index + 1;
    }
  }
  const opener = open.at(-1);
  return { lines, error: opener === undefined ? undefined : neverCloses(code, opener) };
}

function withoutText(text: string): { code: string; openString?: Span } {
  let [code, done] = ["", 0];
  for (const { kind, span } of stringsAndCommentsOf(text)) {
    const piece = text.slice(span.start, span.end);
    code += text.slice(done, span.start);
    if (kind === "string" && !isClosed(piece))
      return { code: `${code}"`, openString: { start: span.start, end: lineAround(text, span.start).end } };
    code += kind === "string" ? `"${" ".repeat(piece.length - 2)}"` : " ".repeat(piece.length);
    done = span.end;
  }
  return { code: code + text.slice(done) };
}

function isClosed(string: string): boolean {
  const quote = /^(?:"""|'''|"|')/.exec(string)?.[0] ?? "";
  return string.slice(quote.length).replace(/\\./gs, "_").endsWith(quote);
}

function neverCloses(code: string, at: number): PythonError {
  const opener = code.charAt(at);
  return atMark(at, `This \`${opener}\` never closes.`, `Add the missing \`${CLOSERS[opener] ?? ""}\`.`);
}

function atMark(start: number, message: string, help: string): PythonError {
  return { span: { start, end: start + 1 }, message, help };
}
