// `lot test`: runs scenario files against their projects. It opens no connection, and prints nothing.
import { setImmediate as nextTurn } from "node:timers/promises";
import picomatch from "picomatch";
import type { Diagnostic } from "../base/diagnostic.js";
import { LotError } from "../base/errors.js";
import { displayPath } from "../base/paths.js";
import { compile } from "../compile/compile.js";
import type { Project } from "../project/project.js";
import { Python } from "../python/python.js";
import { loadRunnable } from "../sandbox/runnable.js";
import { checkScenario } from "./check-scenario.js";
import { Coverage, type FileCoverage } from "./coverage.js";
import type { Suite } from "./find-scenarios.js";
import { loadScenario } from "./load-scenario.js";
import { diagnosticIn } from "./places.js";
import { runTest, type TestResult } from "./run-test.js";
import type { ScenarioFile } from "./scenario.js";
import type { Bench } from "./test-host.js";

export interface TestOptions {
  /** A glob on the names of the tests to run. */
  readonly name?: string;
  readonly coverage?: boolean;
  readonly pythonLimitMs?: number;
}

export interface TestReport {
  readonly results: TestResult[];
  /** Mistakes in scenario files, whose tests did not run. */
  readonly mistakes: Diagnostic[];
  /** Of projects, whose tests did not run. */
  readonly syntaxErrors: Diagnostic[];
  readonly unreadable: LotError[];
  /** Where a result rests on a guess. */
  readonly notices: Diagnostic[];
  readonly coverage: FileCoverage[] | undefined;
}

export async function runSuites(suites: readonly Suite[], options: TestOptions = {}): Promise<TestReport> {
  if (suites.every(({ files }) => files.length === 0)) {
    throw new LotError("input", "No test was found.", { hint: "Write scenarios in files named *.test.yml." });
  }
  const coverage = options.coverage ? [] : undefined;
  const report: TestReport = { results: [], mistakes: [], syntaxErrors: [], unreadable: [], notices: [], coverage };
  for (const { root, files } of suites.filter((suite) => suite.files.length > 0)) {
    const { project, syntaxErrors } = await loadRunnable([root]);
    report.syntaxErrors.push(...syntaxErrors);
    if (syntaxErrors.length > 0) continue;
    // It refuses a name that is defined twice, and a script with no name.
    if (compile(project).definitions.length === 0) {
      throw new LotError("input", `There is no LoT to test in ${displayPath(root)}.`, {
        hint: "Run `lot test` in the project's folder, or mark that folder with a lot.config.json.",
      });
    }
    await runScenarios(
      project,
      files.flatMap((file) => readScenario(file, project, report)),
      options,
      report,
    );
  }
  if ([report.results, report.mistakes, report.syntaxErrors, report.unreadable].every((list) => list.length === 0)) {
    throw new LotError("input", `No test's name matches \`${options.name ?? "*"}\`.`, {
      hint: "The glob must match the whole name, as in --name '*oven*'.",
    });
  }
  return report;
}

function readScenario(path: string, project: Project, report: TestReport): ScenarioFile[] {
  try {
    const scenario = loadScenario(path);
    const mistakes = Array.isArray(scenario) ? scenario : checkScenario(scenario, project);
    report.mistakes.push(...mistakes);
    return Array.isArray(scenario) || mistakes.length > 0 ? [] : [scenario];
  } catch (error) {
    if (!(error instanceof LotError)) throw error;
    report.unreadable.push(error);
    return [];
  }
}

async function runScenarios(
  project: Project,
  scenarios: readonly ScenarioFile[],
  options: TestOptions,
  report: TestReport,
): Promise<void> {
  const coverage = report.coverage && new Coverage();
  const bench: Bench = { project, python: new Python(options.pythonLimitMs), coverage, notices: new Map() };
  // A test's name is no path, so `*` also stands for a slash.
  const withoutSlashes = (text: string): string => text.replaceAll("/", "\u2215");
  const matches = picomatch(withoutSlashes(options.name || "*"), { dot: true });
  try {
    for (const scenario of scenarios) {
      for (const [index, test] of scenario.tests.entries()) {
        if (test.name === options.name || matches(withoutSlashes(test.name)))
          report.results.push(runTest(scenario, index, test, bench));
      }
      await nextTurn();
    }
  } finally {
    bench.python.close();
  }
  for (const [message, place] of bench.notices) {
    report.notices.push(diagnosticIn(project, place, { rule: "notice", severity: "info", message }));
  }
  report.coverage?.push(...(coverage?.of(project) ?? []));
}
