// The first syntax error of a script. Lezer's parser is made for editors, and takes some faults that are looked for here.
import { shifted } from "../../base/span.js";
import type { Cell } from "../../source/source-file.js";
import { BLOCK_HEADER, logicalLinesOf, type LogicalLine, type PythonError } from "./logical-lines.js";
import { firstErrorIn, parserError } from "./parser-error.js";
import { pythonTreeOf } from "./tree.js";

/** Python stops at the first too, and what follows one cannot be read with any certainty. */
export function syntaxErrorOf(cell: Cell): PythonError | undefined {
  const { lines, error } = logicalLinesOf(cell.text);
  // From Python 3.12, the braces of an f-string may hold its own quotes and line breaks, which only the parser follows.
  const mayBeMisread = /\b[rR]?[fF][rR]?(["'])(?:(?!\1).){0,300}\{(?:(?!\1)[^}\n]){0,100}(?:\1|$)/m.test(cell.text);
  if (mayBeMisread && firstErrorIn(pythonTreeOf(cell)) === undefined) return undefined;
  return errorInLines(lines, error !== undefined) ?? error ?? parserError(cell, lines);
}

function errorInLines(lines: readonly LogicalLine[], isCutShort: boolean): PythonError | undefined {
  const indents = [""];
  for (const [index, line] of lines.entries()) {
    const { indent, code, span } = line;
    const outer = indents.at(-1) ?? "";
    const isDeeper = widthOf(indent) > widthOf(outer);
    const before = lines[index - 1];
    if (before?.code.endsWith(":") && !isDeeper) return emptyBlock(before);
    if (isDeeper && !before?.code.endsWith(":")) {
      return {
        span,
        message: "This line is indented, and no block starts above it.",
        help: "Indent it like the line above.",
      };
    }
    if (isDeeper) indents.push(indent);
    while (widthOf(indents.at(-1) ?? "") > widthOf(indent)) indents.pop();
    const level = indents.at(-1) ?? "";
    if (widthOf(level) !== widthOf(indent) || level.length !== indent.length) {
      return {
        span,
        message: "This line's indentation fits no block above it.",
        help: "Indent it like the other lines of its block, and do not mix tabs and spaces.",
      };
    }
    for (const [pattern, message, help] of MISTAKES) {
      const match = pattern.exec(code);
      if (match) return { span: shifted({ start: 0, end: match[0].length }, span.start + match.index), message, help };
    }
    if (!code.includes(":") && BLOCK_HEADER.test(code))
      return { span, message: "A `:` is missing at the end of this line.", help: "Add it." };
  }
  const last = lines.at(-1);
  return last?.code.endsWith(":") && !isCutShort ? emptyBlock(last) : undefined;
}

// prettier-ignore
const MISTAKES: readonly (readonly [pattern: RegExp, message: string, help: string])[] = [
  [/(?<=^|:\s{0,9})print +(?!(?:if|in|is|and|or|not)\b)(?=[\w"])/, "`print` needs brackets.", "Write `print(…)`."],
  [/^else\s+if\b|^else?if (?=.*:$)/, "Python has no `else if`.", "Write `elif`."],
  [/&&|\|\|/, "Python has no `&&` or `||`.", "Write `and` or `or`."],
  [/!(?!=)/, "Python has no `!`.", "Write `not`."],
  [/[=!]==|<>/, "This is not an operator of Python.", "Write `==` or `!=`."],
  [/(?:\+\+|--);?$/, "Python has no `++` or `--`.", "Write `+= 1` or `-= 1`."],
  [/^(?:var|let|const|function) +\w/, "This is JavaScript, not Python.", "Write `name = value`, or `def name(…):`."],
  [/^(?:if|elif|while) [\w. ]+(?<!\blambda\b.{0,80})=(?!=)/, "`=` assigns, and does not compare.", "Write `==`."],
  [/[“”‘’\u00a0]/, "A curly quote or a no-break space stands outside a string.", "Write straight quotes and plain spaces."],
];

function emptyBlock({ span }: LogicalLine): PythonError {
  return { span, message: "Nothing is indented under this line.", help: "Indent its block, or write `pass` under it." };
}

function widthOf(indent: string): number {
  return indent.replace(/ {0,7}\t/g, " ".repeat(8)).length;
}
