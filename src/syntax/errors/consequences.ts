// One mistake often spoils the lines after it too. Only the mistake is reported.
import { lineAround } from "../../base/span.js";
import { CLOSES_NOTHING, LEFT_OPEN } from "../scan/brackets.js";
import { carriesOn, type Layout, type Line } from "../scan/layout.js";
import { withStringsJoined } from "./open-strings.js";
import type { SyntaxProblem } from "../tree/tree.js";

/** The errors of a definition in order, less those that follow from another. `scanned` are the scanner's own. */
export function causesAmong(
  text: string,
  layout: Layout,
  scanned: readonly SyntaxProblem[],
  read: readonly SyntaxProblem[],
): SyntaxProblem[] {
  if (scanned.length === 0 && read.length === 0) return [];
  const problems = oneEachLine(text, [...scanned, ...withoutFlatCascade(layout, read)]);
  return withoutSpoiledLines(layout, withBracketsJoined(withStringsJoined(text, problems))).map(
    ({ span, message, help, edits }) => ({
      span: { start: span.start, end: span.end },
      message,
      help,
      ...(edits && { edits }),
    }),
  );
}

/** A paste that lost all indentation would get an error on nearly every line. It gets one, which names the cause. */
function withoutFlatCascade({ top, lines }: Layout, errors: readonly SyntaxProblem[]): readonly SyntaxProblem[] {
  if (errors.length === 0 || top.length < lines.length) return errors;
  const lacksIndent = ({ layoutFault }: SyntaxProblem): boolean =>
    layoutFault === "no-block" || layoutFault === "column-0";
  const first = errors.reduce((earliest, error) => (error.span.start < earliest.span.start ? error : earliest));
  const hasMoreLines = first.span.start < (lines.at(-1)?.span.start ?? 0) || first.layoutFault === "column-0";
  if (lacksIndent(first) && hasMoreLines) {
    return [
      {
        span: first.span,
        message: "No line of this definition is indented: its indentation was probably lost in a paste.",
        help: "Copy it again from its source, or indent each block 4 spaces deeper than the line that opens it.",
      },
    ];
  }
  return errors.filter((error) => !lacksIndent(error) || error === first);
}

/** In order. Of two errors on one line the second is most likely a consequence, so it is left out, unless it has a fix. */
function oneEachLine(text: string, problems: readonly SyntaxProblem[]): SyntaxProblem[] {
  const lines = new Set<number>();
  return problems
    .filter(({ span, edits }) => lines.size < lines.add(lineAround(text, span.start).start).size || edits)
    .sort((a, b) => a.span.start - b.span.start);
}

/** A bracket whose lines are not indented seems to never close, and its closer to close nothing. */
function withBracketsJoined(problems: readonly SyntaxProblem[]): SyntaxProblem[] {
  const result: SyntaxProblem[] = [];
  let opened = -1;
  for (const problem of problems) {
    if (opened !== -1 && problem.message.endsWith(CLOSES_NOTHING)) {
      const help = "Indent the lines inside it deeper than this one, or write them all on this line.";
      result.splice(opened, Infinity, { ...(result[opened] ?? problem), help });
      opened = -1;
    } else {
      if (problem.message.endsWith(LEFT_OPEN)) opened = result.length;
      result.push(problem);
    }
  }
  return result;
}

interface BadLine {
  readonly line: Line;
  readonly problem: SyntaxProblem;
}

function withoutSpoiledLines({ lines }: Layout, problems: readonly SyntaxProblem[]): SyntaxProblem[] {
  /** By depth, the last line so far of each open block, if it is bad. */
  const previous: (BadLine | undefined)[] = [];
  /** The last line that upset the nesting, until the lines are back outside the block that holds it. */
  let upset: BadLine | undefined;
  const spoiled = new Set<SyntaxProblem>();
  let next = 0;
  for (const line of lines) {
    while ((problems[next]?.span.start ?? Infinity) < line.span.start) next++;
    const problem = (problems[next]?.span.start ?? Infinity) < line.span.end ? problems[next] : undefined;
    previous.length = line.depth + 1;
    const [before, bad] = [previous[line.depth], problem && { line, problem }];
    previous[line.depth] = bad;
    if (!bad && upset && line.depth < upset.line.depth - 1) upset = undefined;
    if (!bad || bad.problem.edits) continue;
    if (
      upset?.problem.layoutFault === "no-define" ||
      (upset && isDisplacedBy(bad, upset)) ||
      (before && follows(bad, before))
    ) {
      spoiled.add(bad.problem);
    } else if (bad.problem.layoutFault) upset = bad;
  }
  return problems.filter((problem) => !spoiled.has(problem));
}

function isDisplacedBy({ line, problem }: BadLine, upset: BadLine): boolean {
  const [cause, fault] = [upset.problem.layoutFault, problem.layoutFault];
  if (cause === "no-closer") return /^(?:UNTIL|CATCH)$/.test(line.tokens[0].symbol);
  // Two empty blocks are two mistakes, and the fields of a `PUBLISH MODEL` look like assignments among statements.
  if (cause === "no-block") return fault ? fault !== "no-block" : line.tokens[1]?.symbol === "=";
  return fault !== undefined;
}

const AWAITS_MORE = new Set(["+", "-", "*", "/", "AND", "OR", "WITH", "=", "=="]);

/** Whether a line is the rest of the bad line before it, or the block that it lacks. */
function follows({ line, problem }: BadLine, before: BadLine): boolean {
  const [first] = line.tokens;
  if (before.problem.layoutFault === "no-block" && problem.layoutFault !== "no-block") return true;
  if (carriesOn(first) || (first.symbol === "ELSE" && problem.layoutFault === "misplaced")) return true;
  const startsWithValue = first.kind !== "word" || /^(?:GET|PAYLOAD|TIMESTAMP|TOPIC|USER|CLIENTID)$/.test(first.symbol);
  return startsWithValue && AWAITS_MORE.has(before.line.tokens.at(-1)?.symbol ?? "");
}
