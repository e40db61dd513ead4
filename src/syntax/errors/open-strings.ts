// A string that runs over several lines where none may looks like two that never close, with nonsense between them.
import { lineAround, textAt } from "../../base/span.js";
import { NEVER_CLOSES } from "../scan/lexical-problems.js";
import type { SyntaxProblem } from "../tree/tree.js";

/** What is left of a line from a quote that was meant to close a string. */
const CLOSING = /^["'](?:\s*$|\s+(?:\+|RETAIN|QOS\d|--|\/\/))/;

/** `problems` are in order. Each such string gets one, which says why it is open. */
export function withStringsJoined(text: string, problems: readonly SyntaxProblem[]): SyntaxProblem[] {
  const result: SyntaxProblem[] = [];
  let opened: { index: number; problem: SyntaxProblem } | undefined;
  for (const problem of problems) {
    if (problem.message !== NEVER_CLOSES) {
      result.push(problem);
    } else if (opened && isClosing(text, opened.problem, problem)) {
      result.length = opened.index;
      result.push(overSeveralLines(text, opened.problem));
      opened = undefined;
    } else {
      opened = { index: result.length, problem };
      result.push(withCause(text, problem));
    }
  }
  return result;
}

function isClosing(text: string, opening: SyntaxProblem, { span }: SyntaxProblem): boolean {
  return text[span.start] === text[opening.span.start] && CLOSING.test(textAt(text, span));
}

function overSeveralLines(text: string, { span }: SyntaxProblem): SyntaxProblem {
  if (text.slice(lineAround(text, span.start).start, span.start).endsWith('""')) return { span, ...TRIPLE_QUOTES };
  return {
    span,
    message: "This string does not close on its line.",
    help: "Write it on one line, with `\\n` for a line break. Only a route's string in double quotes may span lines.",
  };
}

function withCause(text: string, problem: SyntaxProblem): SyntaxProblem {
  if (!/^"[^"]*[^\\]\\"\s*$/.test(textAt(text, problem.span))) return problem;
  return { ...problem, help: "The `\\` before its last quote keeps it open. Write `\\\\` for a backslash." };
}

export const TRIPLE_QUOTES = { message: "LoT has no triple quotes.", help: 'Write one `"` at each end.' };
