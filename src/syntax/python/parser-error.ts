// What Lezer's parser finds wrong in a script, less the valid Python that it refuses.
import { applyEdits, replace } from "../../base/edit.js";
import { memoize } from "../../base/memoize.js";
import { countBefore, lineAround, shifted, textAt, type Span } from "../../base/span.js";
import { loadPythonParser } from "../../source/lazy-libraries.cjs";
import type { Cell } from "../../source/source-file.js";
import { BLOCK_HEADER, logicalLinesOf, type LogicalLine, type PythonError } from "./logical-lines.js";
import { pythonTreeOf, type PythonTree } from "./tree.js";

/** The script's tree. If Lezer refuses the script, each line that it may be wrong about gives way to a stand-in of the same length. */
export const tolerantTreeOf = memoize((cell: Cell): { tree: PythonTree; passedOver: readonly Span[] } => {
  if (firstErrorIn(pythonTreeOf(cell)) === undefined) return { tree: pythonTreeOf(cell), passedOver: [] };
  const passedOver: Span[] = [];
  const edits = logicalLinesOf(cell.text).lines.flatMap(({ span, code }) => {
    if (BEYOND_THE_PARSER.some((form) => form.test(code))) {
      passedOver.push(span);
      return replace(span, standInFor(code).padEnd(code.length));
    }
    // A number may end in its point.
    return Array.from(textAt(cell.text, span).matchAll(/(?<=(?<![\w.])\d[\d_]{0,30})\.(?!\d)/g), ({ index }) =>
      replace(shifted({ start: index, end: index + 1 }, span.start), "0"),
    );
  });
  return { tree: loadPythonParser().parse(applyEdits(cell.text, edits).replace(/[\f\ufeff]/g, "\n")), passedOver };
});

export function parserError(cell: Cell, lines: readonly LogicalLine[]): PythonError | undefined {
  const at = firstErrorIn(tolerantTreeOf(cell).tree);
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

export function firstErrorIn(tree: PythonTree): number | undefined {
  const cursor = tree.cursor();
  while (cursor.next()) if (cursor.type.isError) return cursor.from;
  return undefined;
}

/** What Lezer refuses in valid Python. A line that has one of these is passed over. */
const BEYOND_THE_PARSER = [
  /^case\s(?:[^=]*:|.*:$)/s, // case Point():
  /^match\s[^,]*,.*:$/s, // match a, b:
  /^(?:async\s+)?with\b(?:\s*\(|.*\bas\s*(?:[([]|\w+[.[(]))/s, // with (a if b else c) as self.file:
  /^@[^(]*\[|^@[^.(]*[^\w.(]|^@\(|^@.*\)./s, // @marks[0].slow
  /\byield\s*(?:$|[)\]},;])/,
  /\blambda\b[^:]*\//,
  /(?:\bin|[[:])\s*\*|\[[^[\]]*,\s*\*/, // for x in *a, b:
  /\{\s*\w+\s*:=/,
  /\bprint\b(?!\s*\()/,
  /\b(?:r?t|tr)"/, // a template string of Python 3.14
];

/** The shortest line that has the same place among the blocks. */
function standInFor(line: string): string {
  const word = (BLOCK_HEADER.exec(line) ?? /^(?:case|match)(?=\s[^=])/.exec(line))?.[0].replace(/^async\s+/, "");
  if (word === undefined) return line.startsWith("@") ? "@_" : "_";
  const header = STAND_IN_HEADERS[word] ?? `${word} _:`;
  return line.endsWith(":") ? header : `${header}_`;
}

const STAND_IN_HEADERS: Readonly<Record<string, string>> = {
  def: "def _():",
  for: "while _:",
  else: "else:",
  try: "try:",
  finally: "finally:",
};
