// Test results for a person.
import type { ChalkInstance } from "chalk";
import type { Diagnostic } from "../../base/diagnostic.js";
import { groupBy } from "../../base/group-by.js";
import { counted, oneLine } from "../../base/text.js";
import { renderDiagnostics } from "../../lint/report/pretty.js";
import { shownLineOf } from "../../lint/report/report.js";
import { displayPath } from "../../workspace/display-path.js";
import type { TestReport } from "../run-suites.js";
import type { TestFailure } from "../run/test-failure.js";
import { renderCoverageTable } from "./coverage.js";

const MAX_LINES_SHOWN = 30;

export function renderTestReport(report: TestReport, style: ChalkInstance): string {
  const { results, mistakes, warnings, syntaxErrors, notices, coverage } = report;
  const listing = [...groupBy(results, ({ file }) => file)].flatMap(([file, own]) => [
    style.bold(oneLine(displayPath(file))),
    ...own.map(({ name, failure }) => `  ${failure ? style.red.bold("FAIL") : style.green("pass")}  ${oneLine(name)}`),
  ]);
  const failures = results.flatMap(({ name, failure }) =>
    failure ? `${style.red.bold("FAIL")} ${style.bold(oneLine(name))}\n${renderFailure(failure, style)}` : [],
  );
  return [
    listing.join("\n"),
    ...failures,
    renderDiagnostics([...syntaxErrors, ...mistakes, ...warnings], style),
    notices.map((each) => `${style.yellow("note:")} ${linePlaceOf(each)}: ${each.message}`).join("\n"),
    coverage && results.length > 0 ? renderCoverageTable(coverage, style) : "",
    style.bold(renderSummary(report)),
  ]
    .filter((block) => block !== "")
    .join("\n\n");
}

export function renderFailure({ step, error, trace, ran }: TestFailure, style: ChalkInstance): string {
  const shown = ran.slice(0, MAX_LINES_SHOWN);
  const width = Math.max(...shown.map((each) => linePlaceOf(each).length));
  const lines = shown.map(
    (each) => `${style.dim(linePlaceOf(each).padEnd(width))}  ${oneLine(each.excerpt?.text.trim() ?? "")}`,
  );
  if (ran.length > shown.length) lines.push(`and ${ran.length - shown.length} more`);
  const section = (title: string, rows: readonly string[]): string =>
    rows.length === 0 ? `  ${title}: none` : [`  ${title}:`, ...rows.map((row) => `    ${row}`)].join("\n");
  return [
    renderDiagnostics([error ?? step], style),
    ...(error ? [`  During: ${linePlaceOf(step)}`] : []),
    section("Messages", trace),
    section("Lines that ran", lines),
  ].join("\n");
}

function renderSummary({ results, mistakes, warnings, syntaxErrors, unreadable }: TestReport): string {
  const failed = results.filter(({ failure }) => failure).length;
  const skipped = new Set(mistakes.map(({ file }) => file)).size + unreadable.length;
  return [
    results.length === 0
      ? "No test ran."
      : `${counted(results.length, "test")}: ${results.length - failed} passed, ${failed} failed.`,
    warnings.length > 0 ? `${counted(warnings.length, "warning")}.` : [],
    skipped > 0 ? `${counted(skipped, "scenario file")} could not run.` : [],
    syntaxErrors.length > 0 ? `The LoT has ${counted(syntaxErrors.length, "syntax error")}.` : [],
  ]
    .flat()
    .join(" ");
}

/** `lines/filler.lot:14`, or `plant.lotnb, cell 3, line 6`. */
export function linePlaceOf(diagnostic: Diagnostic): string {
  const { file, cell = 1 } = diagnostic;
  const lead = /\.lotnb$/i.test(file) ? `, cell ${cell}, line ` : ":";
  return oneLine(`${displayPath(file)}${lead}${shownLineOf(diagnostic)}`);
}
