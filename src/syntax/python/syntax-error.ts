// The first syntax error of a script. Lezer's parser is made for editors: it refuses some valid Python, and takes some that is not.
import { applyEdits, replace } from "../../base/edit.js";
import { countBefore, lineAround, shifted, textAt } from "../../base/span.js";
import { loadPythonParser } from "../../source/lazy-libraries.cjs";
import type { Cell } from "../../source/source-file.js";
import { logicalLinesOf, type LogicalLine, type PythonError } from "./logical-lines.js";
import { pythonTreeOf, type PythonTree } from "./tree.js";

/** Python stops at the first too, and what follows one cannot be read with any certainty. */
export function syntaxErrorOf(cell: Cell): PythonError | undefined {
  const { lines, error } = logicalLinesOf(cell.text);
  // From Python 3.12, the braces of an f-string may hold its own quotes and line breaks, which only the parser follows.
  const mayBeMisread = /\b[rR]?[fF][rR]?(["'])(?:(?!\1).)*\{(?:(?!\1)[^}\n])*(?:\1|$)/m.test(cell.text);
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

const BLOCK_HEADER = /^(?:async\s+)?(?:def|class|if|elif|else|for|while|try|except|finally|with)(?![\p{L}\w])/u;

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

/** The valid lines that Lezer may refuse, each with a shorter one that it takes. */
const BEYOND_THE_PARSER: readonly (readonly [RegExp, (line: string) => string])[] = [
  [/^case\b.*:$/s, () => "case _:"],
  [/^match\b.*,.*:$/s, () => "match _:"],
  [/^(?:async\s+)?with\b(?:\s*\(|.*\bas\s*(?:[([]|\w+[.[(]))/s, (line) => (line.endsWith(":") ? "if _:" : "_")],
  [/^@(?![\w.]+(?:\([^()]*\))?$)/, () => "@_"],
  [
    /\byield\s*(?:$|[)\]},;])|\blambda\b[^:]*\/|\bin\s*\*|[[:]\s*\*|\[[^[\]]*,\s*\*|\{\s*\w+\s*:=|\bprint\b(?!\s*\()|\b(?:r?t|tr)"/,
    standInFor,
  ],
];

function standInFor(line: string): string {
  const word = /^(?:elif|except|def|class)\b/.exec(line.replace(/^async\s+/, ""))?.[0];
  const header = word === "def" ? "def _():" : `${word ?? "if"} _:`;
  return line.endsWith(":")
    ? header
    : BLOCK_HEADER.test(line) && !/^(?:else|try|finally)/.test(line)
      ? `${header}_`
      : line.replace(/^(\w+\s*:)?.*$/s, "$1_");
}

function parserError(cell: Cell, lines: readonly LogicalLine[]): PythonError | undefined {
  if (firstErrorIn(pythonTreeOf(cell)) === undefined) return undefined;
  const edits = lines.flatMap(({ span, code }) => {
    const standIn = BEYOND_THE_PARSER.find(([pattern]) => pattern.test(code))?.[1](code);
    if (standIn !== undefined) return replace(span, standIn.padEnd(code.length));
    // A number may end in its point.
    return Array.from(textAt(cell.text, span).matchAll(/(?<=(?<![\w.])\d[\d_]{0,30})\.(?!\d)/g), ({ index }) =>
      replace(shifted({ start: index, end: index + 1 }, span.start), "0"),
    );
  });
  const at = firstErrorIn(loadPythonParser().parse(applyEdits(cell.text, edits).replace(/[\f\ufeff]/g, "\n")));
  if (at === undefined) return undefined;
  const line = lines[countBefore(lines, at + 1) - 1]?.span ?? lineAround(cell.text, at);
  const start = Math.max(line.start, Math.min(at, line.end - 1));
  return {
    span: { start, end: start + 1 },
    message:
      at < line.end ? "Python cannot read this line from here on." : "Something is missing at the end of this line.",
    help: "Look for a missing comma, operator or `:`, or for a keyword out of its place.",
  };
}

function firstErrorIn(tree: PythonTree): number | undefined {
  const cursor = tree.cursor();
  while (cursor.next()) if (cursor.type.isError) return cursor.from;
  return undefined;
}
