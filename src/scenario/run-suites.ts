// `lot test`: runs scenario files against their projects. It opens no connection, and prints nothing.
import { setImmediate as nextTurn } from "node:timers/promises";
import picomatch from "picomatch";
import type { Diagnostic } from "../base/diagnostic.js";
import { LotError } from "../base/errors.js";
import { compile } from "../compile/compile.js";
import { loadRunnable, type RunnableProject } from "../compile/load-runnable.js";
import { buildProject } from "../project/build-project.js";
import { fileMatcher } from "../project/file-matcher.js";
import { entriesNamed, placeOf } from "../project/lookup.js";
import type { Project } from "../project/project.js";
import { Python } from "../python/python.js";
import { displayPath } from "../workspace/display-path.js";
import { Coverage, type FileCoverage } from "./coverage.js";
import { checkFiles, checkScenario } from "./file/check-scenario.js";
import { loadScenario } from "./file/load-scenario.js";
import type { ScenarioFile } from "./file/scenario.js";
import { checkMisnamedFile, findWeakTests } from "./file/weak-tests.js";
import type { Suite } from "./find-scenarios.js";
import { diagnosticIn } from "./run/diagnostic-in.js";
import { runTest, type TestResult } from "./run/run-test.js";
import type { TestBed } from "./run/test-host.js";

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
  /** Steps that cannot fail, and their like. */
  readonly warnings: Diagnostic[];
  /** Syntax errors in the LoT, which kept that project's tests from running. */
  readonly syntaxErrors: Diagnostic[];
  readonly unreadable: LotError[];
  /** The places where the runtime had to guess what a real broker does. */
  readonly notices: Diagnostic[];
  readonly coverage: FileCoverage[] | undefined;
}

export async function runSuites(suites: readonly Suite[], options: TestOptions = {}): Promise<TestReport> {
  if (suites.every(({ files }) => files.length === 0)) {
    throw new LotError("input", "No test was found.", { hint: "Write scenarios in files named *.test.yml." });
  }
  const coverage = options.coverage ? [] : undefined;
  const report: TestReport = {
    results: [],
    mistakes: [],
    warnings: suites.flatMap(({ lookalikes = [] }) => lookalikes.flatMap(checkMisnamedFile)),
    syntaxErrors: [],
    unreadable: [],
    notices: [],
    coverage,
  };
  for (const suite of suites) if (suite.files.length > 0) await runSuite(suite, options, report);
  if ([report.results, report.mistakes, report.syntaxErrors, report.unreadable].every((list) => list.length === 0)) {
    throw new LotError("input", `No test's name matches \`${options.name ?? "*"}\`.`, {
      hint: "The glob must match the whole name, as in --name '*oven*'.",
    });
  }
  return report;
}

async function runSuite({ root, files }: Suite, options: TestOptions, report: TestReport): Promise<void> {
  const runnable = loadRunnable([root]);
  const [python, coverage] = [new Python(options.pythonLimitMs), report.coverage && new Coverage()];
  // One test bed for each value of a scenario's `files`; undefined if those files have a syntax error.
  const beds = new Map<string, TestBed | undefined>();
  const isWanted = nameMatcher(options.name);
  try {
    for (const scenario of files.flatMap((file) => readScenario(file, runnable.project, report))) {
      const key = JSON.stringify(scenario.shared.files ?? []);
      if (!beds.has(key)) {
        const chosen = chosenBy(scenario, runnable, report);
        beds.set(key, chosen && { project: chosen, python, coverage, notices: new Map() });
      }
      const bed = beds.get(key);
      const mistakes = bed ? checkScenario(scenario, bed.project) : [];
      report.mistakes.push(...mistakes);
      if (!bed || mistakes.length > 0) continue;
      const wanted = scenario.tests.filter(({ name }) => isWanted(name));
      if (wanted.length > 0) report.warnings.push(...findWeakTests(scenario, bed.project));
      for (const test of wanted) report.results.push(runTest(scenario, test, bed));
      await nextTurn();
    }
  } finally {
    python.close();
  }
  const used = [...beds.values()].filter((bed) => bed !== undefined);
  for (const { project, notices } of used) {
    for (const [message, place] of notices) {
      if (report.notices.some((each) => each.message === message)) continue;
      report.notices.push(diagnosticIn(project, place, { rule: "notice", severity: "info", message }));
    }
  }
  report.coverage?.push(...(coverage?.of(used.map(({ project }) => project)) ?? []));
}

function readScenario(path: string, project: Project, report: TestReport): ScenarioFile[] {
  try {
    const scenario = loadScenario(path);
    const mistakes = Array.isArray(scenario) ? scenario : checkFiles(scenario, project);
    report.mistakes.push(...mistakes);
    return Array.isArray(scenario) || mistakes.length > 0 ? [] : [scenario];
  } catch (error) {
    if (!(error instanceof LotError)) throw error;
    report.unreadable.push(error);
    return [];
  }
}

/** Undefined if one of the files that the scenario runs has a syntax error. */
function chosenBy(
  { shared }: ScenarioFile,
  { project: whole, syntaxErrors }: RunnableProject,
  report: TestReport,
): Project | undefined {
  const isChosen = fileMatcher(whole, shared.files ?? ["**"]);
  const errors = syntaxErrors.filter(({ file }) => isChosen(file));
  report.syntaxErrors.push(...errors.filter((error) => !report.syntaxErrors.includes(error)));
  if (errors.length > 0) return undefined;
  const project = shared.files
    ? buildProject(
        whole.files.filter(({ path }) => isChosen(path)),
        whole,
      )
    : whole;
  const [first, second] =
    project.entries
      .map(({ kind, name }) => entriesNamed(project, kind, name).filter(({ cell }) => !cell.expanded))
      .find(({ length }) => length > 1) ?? [];
  if (first && second) {
    throw new LotError(
      "refused",
      `The ${first.kind} \`${first.name}\` is defined twice: in ${placeOf(first)} and in ${placeOf(second)}.`,
      {
        hint: "Rename one, or choose the files to test with `files: [live/**]` beside `tests`.",
      },
    );
  }
  // `compile` also throws for a script that has no name.
  if (compile(project).definitions.length > 0) return project;
  throw new LotError("input", `There is no LoT to test in ${displayPath(whole.root)}.`, {
    hint: "Run `lot test` in the project's folder, or mark that folder with a lot.config.json.",
  });
}

/** Matches test names against a glob. A name is not a path, so `*` also matches a slash, and brackets match themselves. */
function nameMatcher(glob: string | undefined): (name: string) => boolean {
  const plain = (text: string): string => text.replace(/[/()[\]\\"\n]/g, (mark) => `\u2215${mark.charCodeAt(0)}`);
  const matches = picomatch(plain(glob || "*"), { dot: true, nocase: true });
  return (name) => glob === undefined || name === glob || matches(plain(name));
}
