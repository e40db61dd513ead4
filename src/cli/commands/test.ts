import { resolve } from "node:path";
import { LotError } from "../../base/errors.js";
import { isProjectFile } from "../../compile/load-runnable.js";
import { findScenarios } from "../../scenario/find-scenarios.js";
import { testsAsJson, testsAsJunit } from "../../scenario/report/for-machines.js";
import { saveLcov } from "../../scenario/report/lcov.js";
import { renderTestReport } from "../../scenario/report/pretty.js";
import { runSuites } from "../../scenario/run-suites.js";
import { refuseWriteOutside } from "../../workspace/links.js";
import { defineCommand } from "../define-command.js";
import { ExitCode } from "../exit-code.js";
import { formatOption, wholeNumber } from "../flags.js";
import { matchingPaths } from "../path-arguments.js";
import { pythonTimeoutOption } from "../python-flag.js";
import type { Terminal } from "../terminal.js";
import { rerunOnChange } from "../watch-files.js";

interface Flags {
  readonly format: "pretty" | "json" | "junit";
  readonly coverage?: true;
  readonly lcov?: string;
  readonly name?: string;
  readonly maxWarnings?: number;
  readonly watch?: true;
  readonly pythonTimeout: number;
}

const LCOV_FILE = "coverage/lcov.info";

export default defineCommand<[paths: string[]], Flags>({
  configure: (command) =>
    command
      .argument("[paths...]", "*.test.yml files, or folders that hold them (default: the project here)", matchingPaths)
      .addOption(formatOption("pretty", "json", "junit"))
      .option("--name <glob>", "run only the tests whose name matches")
      .option("--coverage", `count the statements and branches that ran, and write ${LCOV_FILE}`)
      .option("--lcov <file>", "as --coverage, but write the lcov file here")
      .addOption(pythonTimeoutOption())
      .option("--max-warnings <count>", "fail if the scenarios have more warnings than this", wholeNumber(0))
      .option("--watch", "run again whenever a file changes"),
  hasOutputFile: true,
  examples: [
    ["lot test", "run every *.test.yml of the project"],
    ["lot test --name '*oven*' --watch", "run some tests at each save"],
    ["lot test --coverage --format junit -o junit.xml", "report to a CI server"],
  ],
  async run([paths], flags, terminal) {
    if (!flags.watch) return runOnce(paths, flags, terminal);
    const runAndWait = async (): Promise<void> => {
      try {
        await runOnce(paths, flags, terminal);
      } catch (error) {
        if (!(error instanceof LotError)) throw error;
        terminal.reportError(error);
      }
      terminal.note("\nWatching for changes. Ctrl-C stops it.");
    };
    const roots = findScenarios(paths).map(({ root }) => root);
    const over = AbortSignal.any([terminal.interruption(), terminal.outputClosed]);
    await rerunOnChange(roots, over, runAndWait, { isRelevant: isProjectFile });
    return ExitCode.Interrupted;
  },
});

async function runOnce(paths: readonly string[], flags: Flags, terminal: Terminal): Promise<ExitCode> {
  const { name, pythonTimeout: pythonLimitMs, format } = flags;
  const coverage = flags.coverage ?? flags.lcov !== undefined;
  const report = await runSuites(findScenarios(paths), { name, coverage, pythonLimitMs });
  for (const error of report.unreadable) terminal.reportError(error);
  if (format === "json") terminal.printJson(testsAsJson(report));
  else terminal.print(format === "junit" ? testsAsJunit(report) : renderTestReport(report, terminal.style));
  if (report.coverage && report.results.length > 0) {
    if (flags.lcov === undefined) refuseWriteOutside(LCOV_FILE);
    saveLcov(resolve(flags.lcov ?? LCOV_FILE), report.coverage);
  }
  if (report.mistakes.length + report.unreadable.length > 0) return ExitCode.BadInput;
  if (report.warnings.length > (flags.maxWarnings ?? Infinity)) {
    terminal.note("There are more warnings than --max-warnings allows.");
    return ExitCode.No;
  }
  return report.syntaxErrors.length > 0 || report.results.some(({ failure }) => failure) ? ExitCode.No : ExitCode.Ok;
}
