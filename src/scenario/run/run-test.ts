// Runs one test, on a fresh runtime. It stops at the first step that fails.
import type { YamlPath } from "../../source/data/yaml-file.js";
import { isExpectation, type ScenarioFile, type ScenarioStep, type Stimulus, type Test } from "../file/scenario.js";
import { watcherFor, type Watcher } from "./expectations.js";
import { PhaseRecorder } from "./phase-recorder.js";
import { stimulate } from "./stimuli.js";
import { explainStop, type StopPoint, type TestFailure } from "./test-failure.js";
import { TestHost, type TestBed } from "./test-host.js";

export interface TestResult {
  readonly name: string;
  /** An absolute path. */
  readonly file: string;
  readonly line: number;
  readonly seconds: number;
  readonly failure?: TestFailure;
}

/** A stimulus, and the steps up to the next one. */
interface Phase {
  /** Undefined for the loading of the project. */
  readonly stimulus?: Stimulus;
  readonly path?: YamlPath;
  readonly rest: { readonly path: YamlPath; readonly step: ScenarioStep; readonly watcher?: Watcher }[];
}

export function runTest({ path: file, yaml, shared }: ScenarioFile, test: Test, bed: TestBed): TestResult {
  const started = performance.now();
  const testPath = ["tests", test.index];
  const host = new TestHost(bed, [shared, test]);
  const stop = runSteps(test.steps, host);
  const failure = stop && explainStop(stop, host, { yaml, testPath, project: bed.project });
  const { line } = yaml.diagnosticAtPath([...testPath, "name"], { rule: "", severity: "info", message: "" });
  return { name: test.name, file, line, seconds: (performance.now() - started) / 1000, failure };
}

function runSteps(steps: readonly ScenarioStep[], host: TestHost): StopPoint | undefined {
  for (const step of steps) host.hideExpectedSecret(step);
  for (const { stimulus, path, rest } of phasesOf(steps)) {
    const watchers = rest.flatMap(({ watcher }) => watcher ?? []);
    const recorder = (host.recorder = new PhaseRecorder(watchers, () => host.time));
    if (!stimulus) host.start();
    const isTimed = stimulus?.kind === "advance";
    const mismatch = stimulus && stimulate(stimulus, host);
    if (mismatch ?? recorder.failure) return { step: path, mismatch, isTimed };
    for (const each of rest) {
      if (each.step.kind === "stub") host.stubs.add({ stubs: each.step.body });
      const unmet = each.watcher?.mismatch(host.runtime, host);
      // Checking `expectAccess` runs access rules, which may themselves fail.
      if (unmet ?? host.recorder.failure) return { step: each.path, mismatch: unmet, isTimed };
    }
  }
  return undefined;
}

function phasesOf(steps: readonly ScenarioStep[]): Phase[] {
  const phases: Phase[] = [{ rest: [] }];
  for (const [index, step] of steps.entries()) {
    const path = ["steps", index, step.kind];
    if (isExpectation(step)) phases.at(-1)?.rest.push({ path, step, watcher: watcherFor(step) });
    else if (step.kind === "stub") phases.at(-1)?.rest.push({ path, step });
    else phases.push({ stimulus: step, path, rest: [] });
  }
  return phases;
}
