// One run of `lot lint`: what it saves, what it prints, and how it ends.
import { LotError } from "../base/errors.js";
import { displayPath } from "../base/paths.js";
import { counted, oneLine, printable, renderJson } from "../base/text.js";
import { updateBaseline } from "../lint/baseline.js";
import { saveFixedFiles } from "../lint/fix/save.js";
import { byPlace } from "../lint/lint-project.js";
import { isOwnRule } from "../lint/own-rules.js";
import { renderReport, type Report, type ReportFormat } from "../lint/report/index.js";
import { lacksLot, loadFragment, noFilesError, runLint, type FixLevel, type LintRun } from "../lint/run-lint.js";
import { countBySeverity } from "../lint/severity.js";
import { loadProjects, type LoadedProject } from "../workspace/load-project.js";
import { ExitCode } from "./exit-code.js";
import { VERSION } from "./program.js";
import type { Terminal } from "./terminal.js";
import { warn } from "./warn.js";

export interface LintFlags {
  readonly format: ReportFormat;
  readonly fix?: boolean;
  readonly unsafeFixes?: boolean;
  readonly maxWarnings?: number;
  readonly quiet?: boolean;
  readonly all?: boolean;
  readonly updateBaseline?: boolean;
  readonly stdinFilename?: string;
  readonly watch?: boolean;
}

export async function lintPaths(paths: readonly string[], flags: LintFlags, terminal: Terminal): Promise<ExitCode> {
  const projects = await loadProjects(paths);
  const unreadable = projects.flatMap((loaded) => loaded.unreadable);
  if (projects.every(lacksLot)) throw noFilesError(paths);

  const linted = projects.map((loaded) => runLint(loaded, fixLevelOf(flags)));
  for (const run of linted) saveFixes(run, terminal);
  const runs = flags.updateBaseline ? linted.map((run) => withBaselineUpdated(run, terminal)) : linted;
  const report = reportOf(runs, flags);
  const text = renderReport(flags.format, visible(report, flags), terminal.style);
  // Whoever reads a stream of JSON documents reads one a line.
  terminal.print(flags.watch && flags.format === "json" ? renderJson(JSON.parse(text), 0) : text);

  for (const error of unreadable) {
    if (error.isRequested) terminal.reportError(error);
    else warn(error.message, terminal);
  }
  if (unreadable.length > 0) terminal.note("Checks that need the whole project, and unsafe fixes, were left out.");
  const verdict = verdictOn(report, flags, terminal);
  return unreadable.some(({ isRequested }) => isRequested) ? ExitCode.BadInput : verdict;
}

/** With a fix flag, standard output takes the repaired text, and the report goes to standard error. */
export async function lintInput(name: string, flags: LintFlags, terminal: Terminal): Promise<ExitCode> {
  const bytes = await terminal.readInput();
  const fixLevel = fixLevelOf(flags);
  const run = runLint(loadFragment(name, bytes), fixLevel);
  const report = reportOf([run], flags);
  if (fixLevel) {
    const { encodeText } = await import("../source/encoding.js");
    const [fixed] = run.changed;
    terminal.write(fixed ? encodeText(fixed.text, fixed.encoding, fixed.path) : bytes);
    terminal.note(renderReport(flags.format, visible(report, flags), terminal.noteStyle));
  } else {
    terminal.print(renderReport(flags.format, visible(report, flags), terminal.style));
  }
  return verdictOn(report, flags, terminal);
}

function fixLevelOf({ fix, unsafeFixes }: LintFlags): FixLevel | undefined {
  return unsafeFixes ? "unsafe" : fix ? "safe" : undefined;
}

function saveFixes({ changed, loaded }: LintRun, terminal: Terminal): void {
  // With a listener in place, Ctrl-C waits for the last file, and cannot leave half a rename.
  if (changed.length > 0) terminal.interruption();
  saveFixedFiles(loaded.project, changed);
  for (const file of changed) {
    if (loaded.requested.has(file.path)) continue;
    terminal.note(
      `Also changed ${oneLine(displayPath(file.path))}, which holds a copy of a definition or refers to it.`,
    );
  }
}

function withBaselineUpdated(run: LintRun, terminal: Terminal): LintRun {
  const { project, requested, unreadable } = run.loaded;
  // A folder that only holds other projects needs no baseline.
  if (lacksLot(run.loaded)) return run;
  const [error] = unreadable;
  if (error) {
    throw new LotError("input", `The baseline stays as it is, since it would lack a file. ${error.message}`, error);
  }
  const { path, count } = updateBaseline(project, requested, run.all);
  terminal.note(`Recorded ${counted(count, "finding")} in ${printable(displayPath(path))}.`);
  if (run.all.some(({ rule }) => rule === "duplicate-name")) {
    terminal.note("Where two definitions have one name, `compile` and `deploy` still refuse to take both.");
  }
  return { ...run, fresh: run.all.filter(({ rule }) => isOwnRule(rule)) };
}

function reportOf(runs: readonly LintRun[], { all }: LintFlags): Report {
  const sumOf = (count: (run: LintRun) => number): number => runs.reduce((sum, run) => sum + count(run), 0);
  const sorted = runs.flatMap(({ fresh }) => fresh).sort(byPlace);
  return {
    // Several projects may share one AGENTS.md.
    diagnostics: sorted.filter((diagnostic, index) => {
      const earlier = sorted[index - 1];
      return !earlier || byPlace(earlier, diagnostic) !== 0 || earlier.message !== diagnostic.message;
    }),
    fileCount: sumOf(({ loaded }) => fileCountOf(loaded)),
    unreadable: runs.flatMap(({ loaded }) => loaded.unreadable.filter(({ isRequested }) => isRequested)),
    baselinedCount: sumOf((run) => run.all.length - run.fresh.length),
    fixedCount: sumOf(({ fixedCount }) => fixedCount),
    showsAll: all,
    toolVersion: VERSION,
  };
}

/** AGENTS.md is checked along with a whole project, and counts as a file only where it was named. */
function fileCountOf({ project, requested, isWhole }: LoadedProject): number {
  return isWhole ? project.files.length : requested.size;
}

function visible(report: Report, { quiet }: LintFlags): Report {
  if (!quiet) return report;
  return {
    ...report,
    diagnostics: report.diagnostics.filter(({ severity }) => severity === "error"),
    isErrorsOnly: true,
  };
}

/** Warnings count against the limit even where --quiet hides them. */
function verdictOn({ diagnostics }: Report, { maxWarnings = Infinity }: LintFlags, terminal: Terminal): ExitCode {
  const { error, warning } = countBySeverity(diagnostics);
  if (warning > maxWarnings)
    terminal.note(`Found ${counted(warning, "warning")}; --max-warnings allows ${maxWarnings}.`);
  return error > 0 || warning > maxWarnings ? ExitCode.No : ExitCode.Ok;
}
