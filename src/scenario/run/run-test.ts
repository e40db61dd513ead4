// Runs one test, on a fresh runtime. It stops at the first step that fails.
import type { Project } from "../../project/project.js";
import { Runtime } from "../../runtime/runtime.js";
import type { YamlPath } from "../../source/data/yaml-file.js";
import {
  isExpectation,
  leftOutOf,
  type ScenarioFile,
  type ScenarioStep,
  type Setup,
  type Stimulus,
  type Test,
} from "../file/scenario.js";
import { watcherFor, type Watcher } from "./expectations.js";
import { PhaseRecorder } from "./phase-recorder.js";
import { stimulate } from "./stimuli.js";
import { explainStop, type StopPoint, type TestFailure } from "./test-failure.js";
import { TestHost, textsOf, type TestBed } from "./test-host.js";
import { keptOf } from "./tested-project.js";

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

export function runTest(
  { path: file, yaml, shared }: ScenarioFile,
  index: number,
  test: Test,
  bed: TestBed,
): TestResult {
  const started = performance.now();
  const testPath = ["tests", index];
  const host = new TestHost(bed, [shared, test]);
  const stop = runSteps(shared, test, host, bed.project);
  const failure = stop && explainStop(stop, host, { yaml, testPath, project: bed.project });
  const { line } = yaml.diagnosticAtPath([...testPath, "name"], { rule: "", severity: "info", message: "" });
  return { name: test.name, file, line, seconds: (performance.now() - started) / 1000, failure };
}

function runSteps(shared: Setup, test: Test, host: TestHost, project: Project): StopPoint | undefined {
  const runtime = new Runtime(host, project.settings.brokerVersion);
  for (const [topic, payload] of textsOf([shared.given, test.given])) runtime.seedTopic(topic, payload);
  for (const { stimulus, path, rest } of phasesOf(test.steps)) {
    const watchers = rest.flatMap(({ watcher }) => watcher ?? []);
    const recorder = (host.recorder = new PhaseRecorder(watchers, () => host.time));
    if (!stimulus) {
      const { definitions, faults } = keptOf(project, leftOutOf(shared, test));
      for (const fault of faults) recorder.onFailure(fault);
      runtime.load(definitions);
    }
    const isTimed = stimulus?.kind === "advance";
    const mismatch = stimulus && stimulate(stimulus, runtime, host, project);
    if (mismatch ?? recorder.failure) return { step: path, mismatch, isTimed };
    for (const each of rest) {
      if (each.step.kind === "stub") host.stub(each.step.body);
      const unmet = each.watcher?.mismatch(runtime);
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
