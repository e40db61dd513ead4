import { basename } from "node:path";
import { Option } from "commander";
import { RULES } from "../../../rules/index.js";
import { LotError } from "../../base/errors.js";
import { counted, oneLine, printable, renderJson, someOf } from "../../base/text.js";
import { diffsAsJson, renderFileDiff } from "../../format/file-diff.js";
import { ruleNamed } from "../../lint/own-rules.js";
import { renderReport, REPORT_FORMATS, type ReportFormat } from "../../lint/report/index.js";
import type { Report } from "../../lint/report/report.js";
import { unknownRuleHint } from "../../lint/rule-settings.js";
import { lintPaths, lintUnsaved, reportOfRuns, type LintRun, type LintRunOptions } from "../../lint/run-lint.js";
import { countBySeverity } from "../../lint/severity.js";
import { encodeText } from "../../source/encoding.js";
import { fileKindOf } from "../../source/parse-file.js";
import { BASELINE_FILE, CONFIG_FILE } from "../../workspace/config.js";
import { displayPath } from "../../workspace/display-path.js";
import { locateProjects } from "../../workspace/locate.js";
import { decodeText } from "../../workspace/text-file.js";
import { Workspace } from "../../workspace/workspace.js";
import { defineCommand } from "../define-command.js";
import { ExitCode } from "../exit-code.js";
import { formatOption, repeatable, wholeNumber } from "../flags.js";
import { matchingPaths } from "../path-arguments.js";
import type { Terminal } from "../terminal.js";
import { tuneV8For } from "../tune-v8.js";
import { VERSION } from "../version.js";
import { warn } from "../warn.js";

interface Flags {
  readonly format: ReportFormat;
  readonly fix?: boolean;
  readonly unsafeFixes?: boolean;
  readonly diff?: boolean;
  readonly rule?: readonly string[];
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
      .argument("[paths...]", "files or folders; by default, the project around the current folder", matchingPaths)
      .addOption(formatOption(...REPORT_FORMATS))
      .option("--fix", "apply the fixes that change no behaviour")
      .option("--unsafe-fixes", "apply those, and also the fixes that may change behaviour")
      .addOption(
        new Option("--diff", "show what the fixes would change, write nothing, and exit 1 if there is any").conflicts(
          "updateBaseline",
        ),
      )
      .addOption(
        new Option("--rule <id>", "report and fix only this rule, even if it is off; repeatable")
          .argParser(repeatable)
          .conflicts("updateBaseline"),
      )
      .option("--max-warnings <count>", "fail if there are more warnings than this", wholeNumber(0))
      .option("--quiet", "report errors only")
      .option("--all", "show every finding, however many there are")
      .option("--update-baseline", `accept today's findings, by writing them to ${BASELINE_FILE}`)
      .addOption(new Option("--stdin-filename <file>", "lint standard input as this file").conflicts("updateBaseline"))
      .addOption(new Option("--watch", "lint again after each change").conflicts(["stdinFilename", "updateBaseline"])),
  hasOutputFile: true,
  examples: [
    ["lot lint", "check the whole project"],
    ["lot lint --fix lines/filler.lot", "repair what is safe to repair in one file"],
    ["lot lint --rule topic-case --unsafe-fixes --diff", "see what the fixes of one rule would change"],
    ["lot lint --format github --max-warnings 0", "annotate a pull request, and fail on a warning too"],
    ["lot lint --format sarif -o lot.sarif", "write a report for code scanning"],
    ["lot lint --update-baseline", "adopt the linter in an old plant: from now on only new findings count"],
  ],
  async run([paths], flags, terminal) {
    const unknown = flags.rule?.find((id) => !ruleNamed(id));
    if (unknown !== undefined)
      throw new LotError("usage", `No rule is named \`${unknown}\`.`, { hint: unknownRuleHint(unknown, RULES) });
    if (flags.diff && flags.format !== "pretty" && flags.format !== "json") {
      throw new LotError("usage", `--diff cannot be printed as ${flags.format}.`, {
        hint: "Leave --format out, or give json.",
      });
    }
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
    ...optionsOf(flags),
    isRepeated: flags.watch,
    // With a listener in place, Ctrl-C waits for the last file, and cannot leave half a rename.
    beforeSaving: () => void terminal.interruption(),
  });
  for (const link of new Set(runs.flatMap(({ blockingLinks }) => blockingLinks))) {
    warn(
      `${displayPath(link)} is a link that leads out of the repository. Fixes that need it were left out.`,
      terminal,
    );
  }
  const elsewhere = [...new Set(runs.flatMap(({ blockingUses }) => blockingUses))].map((path) => displayPath(path));
  if (elsewhere.length > 0)
    warn(`Some renames were left out, since lot cannot follow them into ${someOf(elsewhere)}.`, terminal);
  if (flags.diff) return printDiffs(runs, flags, terminal);
  for (const run of runs) noteWrites(run, terminal);
  const text = renderReport(flags.format, visibleReportOf(runs, flags), terminal.style);
  // Whoever reads a stream of JSON documents reads one a line.
  terminal.print(flags.watch && flags.format === "json" ? renderJson(JSON.parse(text), 0) : text);
  return conclude(runs, flags, terminal);
}

/** With a fix flag, standard output takes the repaired text, and the report goes to standard error. */
async function lintInput(flags: Flags, terminal: Terminal): Promise<ExitCode> {
  const [bytes, options] = [await terminal.readInput(), optionsOf(flags)];
  const run = lintUnsaved(flags.stdinFilename, decodeText(bytes, flags.stdinFilename ?? "stdin.lot"), options);
  if (flags.diff) return printDiffs([run], flags, terminal);
  const report = visibleReportOf([run], flags);
  if (options.fixLevel) {
    const fixed = run.changed[0]?.after;
    terminal.write(fixed ? encodeText(fixed.text, fixed.encoding, fixed.name) : bytes);
    terminal.note(renderReport(flags.format, report, terminal.noteStyle));
  } else {
    terminal.print(renderReport(flags.format, report, terminal.style));
  }
  return conclude([run], flags, terminal);
}

function optionsOf({ fix, unsafeFixes, diff, rule, updateBaseline }: Flags): LintRunOptions {
  const fixLevel = unsafeFixes ? "unsafe" : fix || diff ? "safe" : undefined;
  return { fixLevel, isDryRun: diff, only: rule, updatesBaseline: updateBaseline };
}

function printDiffs(runs: readonly LintRun[], flags: Flags, terminal: Terminal): ExitCode {
  const changes = runs.flatMap(({ changed }) => changed);
  if (flags.format === "json") terminal.printJson({ files: diffsAsJson(changes) });
  else for (const { before, after } of changes) terminal.print(renderFileDiff(before, after, terminal.style));
  const { fixedCount = 0, diagnostics } = reportOfRuns(runs);
  const advice = diagnostics.some(({ fix }) => fix?.safety === "unsafe")
    ? "add --unsafe-fixes to see the other fixes"
    : "`lot lint` shows them";
  const left = diagnostics.length > 0 ? ` ${counted(diagnostics.length, "finding")} would be left; ${advice}.` : "";
  terminal.note(
    `${changes.length > 0 ? `This would fix ${counted(fixedCount, "finding")} in ${counted(changes.length, "file")}.` : "There is nothing to fix."}${left}`,
  );
  if (reportUnreadable(runs, terminal)) return ExitCode.BadInput;
  return changes.length > 0 ? ExitCode.No : ExitCode.Ok;
}

function noteWrites({ changed, loaded, baseline, all }: LintRun, terminal: Terminal): void {
  for (const { after } of changed.filter(({ after }) => !loaded.requested.has(after.path))) {
    terminal.note(`Also changed ${oneLine(after.name)}, which holds a copy of a definition or refers to it.`);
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

/** Returns whether one of them was asked for. */
function reportUnreadable(runs: readonly LintRun[], terminal: Terminal): boolean {
  const unreadable = runs.flatMap(({ loaded }) => loaded.unreadable);
  for (const error of unreadable) {
    if (error.isRequested) terminal.reportError(error);
    else warn(error.message, terminal);
  }
  if (unreadable.length > 0) terminal.note("Checks that need the whole project, and unsafe fixes, were left out.");
  return unreadable.some(({ isRequested }) => isRequested);
}

/** Warnings count against the limit even where --quiet hides them. */
function conclude(runs: readonly LintRun[], { maxWarnings = Infinity }: Flags, terminal: Terminal): ExitCode {
  const lacksFile = reportUnreadable(runs, terminal);
  const { error, warning } = countBySeverity(reportOfRuns(runs).diagnostics);
  if (warning > maxWarnings)
    terminal.note(`Found ${counted(warning, "warning")}; --max-warnings allows ${maxWarnings}.`);
  if (lacksFile) return ExitCode.BadInput;
  return error > 0 || warning > maxWarnings ? ExitCode.No : ExitCode.Ok;
}
