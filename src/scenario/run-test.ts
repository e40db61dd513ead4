// Runs one test, on a fresh runtime. It stops at the first step that fails.
import type { Diagnostic } from "../base/diagnostic.js";
import type { Failure } from "../runtime/host.js";
import { Runtime } from "../runtime/runtime.js";
import { renderTimestamp } from "../runtime/values/timestamp.js";
import { textOf } from "../runtime/values/value.js";
import { hideValues, renderHappening, withoutSecrets } from "../sandbox/happening.js";
import { watcherFor, type Watcher } from "./expectations.js";
import { diagnosticIn } from "./places.js";
import { isExpectation, type Complaint, type ScenarioFile, type Step, type Stimulus, type Test } from "./scenario.js";
import { stimulate } from "./stimuli.js";
import { Stretch } from "./stretch.js";
import { keptOf } from "./subject.js";
import { TestHost, textsOf, type Bench } from "./test-host.js";

export interface TestResult {
  readonly name: string;
  /** An absolute path. */
  readonly file: string;
  readonly line: number;
  readonly seconds: number;
  readonly failure?: TestFailure;
}

export interface TestFailure {
  /** At the step of the scenario. */
  readonly step: Diagnostic;
  /** At the line of LoT, if the failure is an error there. */
  readonly error?: Diagnostic;
  /** What happened since the last stimulus, a line each. */
  readonly trace: readonly string[];
  /** The lines of LoT that ran in that time. */
  readonly ran: readonly Diagnostic[];
}

interface Phase {
  /** Undefined for the loading of the project. */
  readonly stimulus?: Stimulus;
  readonly at?: number;
  readonly rest: { readonly at: number; readonly step: Step; readonly watcher?: Watcher }[];
}

const RULE_OF: Readonly<Record<Failure["kind"], string>> = {
  error: "run-time",
  python: "python",
  declined: "cannot-run",
  runaway: "endless",
};

const LOAD_HELP = "This happened before the first step. Supply what it needs, or leave it out with `without: [Name]`.";

export function runTest(scenario: ScenarioFile, index: number, test: Test, bench: Bench): TestResult {
  const started = performance.now();
  const failure = failureOf(scenario, index, test, bench);
  const { line } = scenario.yaml.diagnosticAtPath(["tests", index, "name"], {
    rule: "",
    severity: "info",
    message: "",
  });
  return { name: test.name, file: scenario.path, line, seconds: (performance.now() - started) / 1000, failure };
}

function failureOf({ yaml, shared }: ScenarioFile, index: number, test: Test, bench: Bench): TestFailure | undefined {
  const { project } = bench;
  const host = new TestHost(bench, [shared, test]);
  const runtime = new Runtime(host);
  for (const [topic, payload] of textsOf([shared.given, test.given])) runtime.remember(topic, payload);
  const { definitions, faults } = keptOf(bench, [...(shared.without ?? []), ...(test.without ?? [])]);
  // An action may replace or delete a secret, and the old value is as secret as the new.
  const secrets = new Set<string>();

  const fail = (at: number | undefined, complaint: Complaint | undefined, isTimed: boolean): TestFailure => {
    const { stretch } = host;
    const { failure } = stretch;
    for (const secret of host.secrets.values()) secrets.add(secret);
    const path = ["tests", index, ...(at === undefined ? ["name"] : ["steps", at, test.steps[at]?.kind ?? ""])];
    const help = failure ? (at === undefined ? LOAD_HELP : undefined) : complaint?.help;
    const details = {
      rule: failure ? RULE_OF[failure.kind] : "expectation",
      severity: "error",
      message: withoutSecrets((failure ?? complaint)?.message ?? "", secrets),
      help: help && withoutSecrets(help, secrets),
    } as const;
    const hidden = ({ excerpt, ...rest }: Diagnostic): Diagnostic => ({
      ...rest,
      excerpt: excerpt && { ...excerpt, text: hideValues(excerpt.text, secrets, (found) => "*".repeat(found.length)) },
    });
    const clock = (time: number): string =>
      isTimed ? `${textOf(renderTimestamp(time, "ddd yyyy-MM-dd HH:mm:ss"))}  ` : "";
    return {
      step: hidden(yaml.diagnosticAtPath(path, details, { isKey: at !== undefined })),
      error: failure && hidden(diagnosticIn(project, failure, details)),
      trace: stretch.trace((happening, time) => clock(time) + renderHappening(happening, secrets)),
      ran: [...stretch.ran.values()].map((place) => hidden(diagnosticIn(project, place, details))),
    };
  };

  for (const { stimulus, at, rest } of phasesOf(test.steps)) {
    for (const secret of host.secrets.values()) secrets.add(secret);
    const stretch = (host.stretch = new Stretch(
      rest.flatMap(({ watcher }) => watcher ?? []),
      () => host.time,
    ));
    if (!stimulus) {
      for (const fault of faults) stretch.onFailure(fault);
      runtime.load(definitions);
    }
    const isTimed = stimulus?.kind === "advance";
    const complaint = stimulus && stimulate(stimulus, runtime, host, project);
    if (complaint ?? stretch.failure) return fail(at, complaint, isTimed);
    for (const each of rest) {
      if (each.step.kind === "stub") host.stub(each.step.body);
      const unmet = each.watcher?.complaint(runtime);
      // An access rule may fail while it is asked.
      if (unmet ?? host.stretch.failure) return fail(each.at, unmet, isTimed);
    }
  }
  return undefined;
}

function phasesOf(steps: readonly Step[]): Phase[] {
  const phases: Phase[] = [{ rest: [] }];
  for (const [at, step] of steps.entries()) {
    if (isExpectation(step)) phases.at(-1)?.rest.push({ at, step, watcher: watcherFor(step) });
    else if (step.kind === "stub") phases.at(-1)?.rest.push({ at, step });
    else phases.push({ stimulus: step, at, rest: [] });
  }
  return phases;
}
