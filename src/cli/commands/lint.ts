import { basename } from "node:path";
import { Option } from "commander";
import type { Fix } from "../../base/diagnostic.js";
import { LotError } from "../../base/errors.js";
import { displayPath } from "../../base/paths.js";
import { counted, oneLine, printable, renderJson } from "../../base/text.js";
import { BASELINE_FILE } from "../../lint/baseline.js";
import { renderReport, REPORT_FORMATS, type ReportFormat } from "../../lint/report/index.js";
import type { Report } from "../../lint/report/report.js";
import { lintPaths, lintUnsaved, reportOfRuns, type LintRun } from "../../lint/run-lint.js";
import { countBySeverity } from "../../lint/severity.js";
import { encodeText } from "../../source/encoding.js";
import { fileKindOf } from "../../source/parse-file.js";
import { CONFIG_FILE } from "../../workspace/config.js";
import { locateProjects } from "../../workspace/locate.js";
import { decodeText } from "../../workspace/text-file.js";
import { Workspace } from "../../workspace/workspace.js";
import { defineCommand } from "../define-command.js";
import { ExitCode } from "../exit-code.js";
import { formatOption, wholeNumber } from "../flags.js";
import type { Terminal } from "../terminal.js";
import { tuneV8For } from "../tune-v8.js";
import { VERSION } from "../version.js";
import { warn } from "../warn.js";

interface Flags {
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

export default defineCommand<[paths: string[]], Flags>({
  configure: (command) =>
    command
      .argument("[paths...]", "files or folders; by default, the project around the current folder")
      .addOption(formatOption(...REPORT_FORMATS))
      .option("--fix", "apply the fixes that change no behaviour")
      .option("--unsafe-fixes", "apply those, and also the fixes that may change behaviour")
      .option("--max-warnings <count>", "fail if there are more warnings than this", wholeNumber(0))
      .option("--quiet", "report errors only")
      .option("--all", "show every finding, however many there are")
      .option("--update-baseline", `accept today's findings, by writing them to ${BASELINE_FILE}`)
      .addOption(new Option("--stdin-filename <file>", "lint standard input as this file").conflicts("updateBaseline"))
      .addOption(new Option("--watch", "lint again after each change").conflicts(["stdinFilename", "updateBaseline"])),
  examples: [
    ["lot lint", "check the whole project"],
    ["lot lint --fix lines/filler.lot", "repair what is safe to repair in one file"],
    ["lot lint --format github --max-warnings 0", "annotate a pull request, and fail on a warning too"],
    ["lot lint --update-baseline", "adopt the linter in an old plant: from now on only new findings count"],
  ],
  async run([paths], flags, terminal) {
    if (flags.watch) return watch(paths, flags, terminal);
    if (flags.stdinFilename === undefined && !paths.includes("-"))
      return lintOnce(paths, new Workspace(tuneV8For), flags, terminal);
    if (paths.some((path) => path !== "-") || flags.updateBaseline) {
      throw new LotError("usage", "Standard input is linted alone, with no other path and no --update-baseline.", {
        hint: "Write: lot lint --stdin-filename lines/filler.lot < draft.lot",
      });
    }
    return lintInput(flags, terminal);
  },
});

async function watch(paths: readonly string[], flags: Flags, terminal: Terminal): Promise<ExitCode> {
  const { rerunOnChange } = await import("../watch-files.js");
  const roots = locateProjects(paths).map(({ root }) => root);
  const signal = AbortSignal.any([terminal.interruption(), terminal.outputClosed]);
  const isRelevant = (path: string): boolean =>
    fileKindOf(path) !== undefined || [CONFIG_FILE, BASELINE_FILE, ".gitignore"].includes(basename(path));
  const folder = new Workspace();
  const run = (): void => {
    try {
      lintOnce(paths, folder, flags, terminal);
    } catch (error) {
      if (!(error instanceof LotError)) throw error;
      terminal.reportError(error);
    }
    terminal.note(terminal.noteStyle.dim("Watching for changes. Ctrl-C stops.\n\n"));
  };
  await rerunOnChange(roots, signal, run, { isRelevant });
  return terminal.outputClosed.aborted ? ExitCode.Ok : ExitCode.Interrupted;
}

function lintOnce(paths: readonly string[], folder: Workspace, flags: Flags, terminal: Terminal): ExitCode {
  const runs = lintPaths(paths, folder, {
    fixLevel: fixLevelOf(flags),
    updatesBaseline: flags.updateBaseline,
    // With a listener in place, Ctrl-C waits for the last file, and cannot leave half a rename.
    beforeSaving: () => void terminal.interruption(),
  });
  for (const run of runs) noteWrites(run, terminal);
  const text = renderReport(flags.format, visibleReportOf(runs, flags), terminal.style);
  // Whoever reads a stream of JSON documents reads one a line.
  terminal.print(flags.watch && flags.format === "json" ? renderJson(JSON.parse(text), 0) : text);
  return conclude(runs, flags, terminal);
}

/** With a fix flag, standard output takes the repaired text, and the report goes to standard error. */
async function lintInput(flags: Flags, terminal: Terminal): Promise<ExitCode> {
  const [bytes, fixLevel] = [await terminal.readInput(), fixLevelOf(flags)];
  const run = lintUnsaved(flags.stdinFilename, decodeText(bytes, flags.stdinFilename ?? "stdin.lot"), fixLevel);
  const report = visibleReportOf([run], flags);
  if (fixLevel) {
    const [fixed] = run.changed;
    terminal.write(fixed ? encodeText(fixed.text, fixed.encoding, fixed.name) : bytes);
    terminal.note(renderReport(flags.format, report, terminal.noteStyle));
  } else {
    terminal.print(renderReport(flags.format, report, terminal.style));
  }
  return conclude([run], flags, terminal);
}

function fixLevelOf({ fix, unsafeFixes }: Flags): Fix["safety"] | undefined {
  return unsafeFixes ? "unsafe" : fix ? "safe" : undefined;
}

function noteWrites({ changed, loaded, baseline, all }: LintRun, terminal: Terminal): void {
  for (const { name } of changed.filter(({ path }) => !loaded.requested.has(path))) {
    terminal.note(`Also changed ${oneLine(name)}, which holds a copy of a definition or refers to it.`);
  }
  if (!baseline) return;
  terminal.note(`Recorded ${counted(baseline.count, "finding")} in ${printable(displayPath(baseline.path))}.`);
  if (all.some(({ rule }) => rule === "duplicate-name")) {
    terminal.note("Where two definitions have one name, `compile` and `deploy` still refuse to take both.");
  }
}

function visibleReportOf(runs: readonly LintRun[], { all, quiet }: Flags): Report {
  const report = { ...reportOfRuns(runs), showsAll: all, toolVersion: VERSION };
  if (!quiet) return report;
  return {
    ...report,
    diagnostics: report.diagnostics.filter(({ severity }) => severity === "error"),
    isErrorsOnly: true,
  };
}

/** Names the files that could not be read, and gives the exit code. Warnings count even where --quiet hides them. */
function conclude(runs: readonly LintRun[], { maxWarnings = Infinity }: Flags, terminal: Terminal): ExitCode {
  const unreadable = runs.flatMap(({ loaded }) => loaded.unreadable);
  for (const error of unreadable) {
    if (error.isRequested) terminal.reportError(error);
    else warn(error.message, terminal);
  }
  if (unreadable.length > 0) terminal.note("Checks that need the whole project, and unsafe fixes, were left out.");
  const { error, warning } = countBySeverity(reportOfRuns(runs).diagnostics);
  if (warning > maxWarnings)
    terminal.note(`Found ${counted(warning, "warning")}; --max-warnings allows ${maxWarnings}.`);
  if (unreadable.some(({ isRequested }) => isRequested)) return ExitCode.BadInput;
  return error > 0 || warning > maxWarnings ? ExitCode.No : ExitCode.Ok;
}
