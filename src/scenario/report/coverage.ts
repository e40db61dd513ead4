// Coverage in sums, and as a table.
import type { ChalkInstance } from "chalk";
import { groupBy } from "../../base/group-by.js";
import { renderTable } from "../../base/table.js";
import { displayPath } from "../../workspace/display-path.js";
import type { CoverageLine, FileCoverage } from "../coverage.js";

interface Totals {
  readonly statements: { readonly covered: number; readonly total: number };
  readonly branches: { readonly covered: number; readonly total: number };
}

const MAX_LINES_LISTED = 8;

export function totalsOf(files: readonly FileCoverage[]): Totals {
  const tally = (counts: number[]): Totals["statements"] => ({
    covered: counts.filter(Boolean).length,
    total: counts.length,
  });
  return {
    statements: tally(files.flatMap(({ statements }) => statements.map(({ count }) => count))),
    branches: tally(files.flatMap(({ choices }) => choices.flatMap(({ counts }) => counts))),
  };
}

/** The statements that never ran, and the choices with a branch that was never taken. */
export function missedLinesOf({ statements, choices }: FileCoverage): CoverageLine[] {
  const missed = [
    ...statements.filter(({ count }) => count === 0),
    ...choices.filter(({ counts }) => counts.includes(0)),
  ];
  const distinct = new Map(missed.map((each) => [`${each.cell ?? 0} ${each.line}`, each]));
  return [...distinct.values()].sort((a, b) => (a.cell ?? 0) - (b.cell ?? 0) || a.line - b.line);
}

export function renderCoverageTable(files: readonly FileCoverage[], style: ChalkInstance): string {
  const share = ({ covered, total }: Totals["statements"]): string =>
    total === 0 ? "-" : `${covered}/${total} ${`${Math.floor((covered / total) * 100)}%`.padStart(4)}`;
  const row = (name: string, { statements, branches }: Totals, missed = ""): string[] => [
    name,
    share(statements),
    share(branches),
    missed,
  ];
  const rows = [
    ["File", "Statements", "Branches", "Not covered"],
    ...files.map((each) => row(displayPath(each.file), totalsOf([each]), renderLines(missedLinesOf(each)))),
    row("All", totalsOf(files)),
  ];
  const cells = rows.map((texts) =>
    texts.map((text, column) => ({ text, isRightAligned: column === 1 || column === 2 })),
  );
  const [header = "", ...lines] = renderTable(cells, { keepsGrid: true });
  return [style.bold(header), ...lines].join("\n");
}

function renderLines(lines: readonly CoverageLine[]): string {
  const shown = [...groupBy(lines.slice(0, MAX_LINES_LISTED), ({ cell }) => cell)]
    .map(([cell, own]) => `${cell === undefined ? "" : `cell ${cell}: `}${own.map(({ line }) => line).join(", ")}`)
    .join("; ");
  return lines.length > MAX_LINES_LISTED ? `${shown} and ${lines.length - MAX_LINES_LISTED} more` : shown;
}
