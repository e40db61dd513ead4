import { basename } from "node:path";
import { Option } from "commander";
import { LotError } from "../../base/errors.js";
import { BASELINE_FILE } from "../../lint/baseline.js";
import { REPORT_FORMATS } from "../../lint/report/index.js";
import { CONFIG_FILE } from "../../workspace/config.js";
import { locateProjects } from "../../workspace/locate.js";
import { fileKindOf } from "../../source/parse-file.js";
import { defineCommand } from "../define-command.js";
import { ExitCode } from "../exit-code.js";
import { formatOption, wholeNumber } from "../flags.js";
import { lintInput, lintPaths, type LintFlags } from "../lint-once.js";
import type { Terminal } from "../terminal.js";

export default defineCommand<[paths: string[]], LintFlags>({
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
    if (flags.stdinFilename === undefined && !paths.includes("-")) return lintPaths(paths, flags, terminal);
    if (paths.some((path) => path !== "-") || flags.updateBaseline) {
      throw new LotError("usage", "Standard input is linted alone, with no other path and no --update-baseline.", {
        hint: "Write: lot lint --stdin-filename lines/filler.lot < draft.lot",
      });
    }
    return lintInput(flags.stdinFilename ?? "stdin.lot", flags, terminal);
  },
});

async function watch(paths: readonly string[], flags: LintFlags, terminal: Terminal): Promise<ExitCode> {
  const { rerunOnChange } = await import("../watch-files.js");
  const roots = locateProjects(paths).map(({ root }) => root);
  const signal = AbortSignal.any([terminal.interruption(), terminal.outputClosed]);
  const isRelevant = (path: string): boolean =>
    fileKindOf(path) !== undefined || [CONFIG_FILE, BASELINE_FILE, ".gitignore"].includes(basename(path));
  const run = async (): Promise<void> => {
    try {
      await lintPaths(paths, flags, terminal);
    } catch (error) {
      if (!(error instanceof LotError)) throw error;
      terminal.reportError(error);
    }
    terminal.note(terminal.noteStyle.dim("Watching for changes. Ctrl-C stops.\n\n"));
  };
  await rerunOnChange(roots, signal, run, { isRelevant });
  return terminal.outputClosed.aborted ? ExitCode.Ok : ExitCode.Interrupted;
}
