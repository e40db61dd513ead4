// Runs one test, on a fresh runtime. It stops at the first step that fails.
import type { Diagnostic } from "../base/diagnostic.js";
import { keyOf } from "../base/kinds.js";
import type { Failure } from "../runtime/host.js";
import { Runtime } from "../runtime/runtime.js";
import { renderHappening, withoutSecrets } from "../sandbox/happening.js";
import { watcherFor, type Watcher } from "./expectations.js";
import { diagnosticIn } from "./places.js";
import { isExpectation, type ScenarioFile, type Step, type Stimulus, type Test } from "./scenario.js";
import { stimulate } from "./stimuli.js";
import { Stretch } from "./stretch.js";
import { definitionsIn } from "./targets.js";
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
  const without = [...(shared.without ?? []), ...(test.without ?? [])];
  const definitions = definitionsIn(project).filter(
    ({ kind, name: { text: name } }) => !without.includes(name) && !without.includes(keyOf({ kind, name })),
  );

  const fail = (at: number | undefined, complaint: string): TestFailure => {
    const { failure, happenings, happeningCount, ran } = host.stretch;
    const secrets = [...host.secrets.values()];
    const path = ["tests", index, ...(at === undefined ? ["name"] : ["steps", at, test.steps[at]?.kind ?? ""])];
    const message = withoutSecrets(failure?.message ?? complaint, secrets);
    const details = { rule: failure ? RULE_OF[failure.kind] : "expectation", severity: "error", message } as const;
    const help = failure?.definition.kind === "thing" ? "Test the rest with `without: [Name]`." : undefined;
    const more = happeningCount > happenings.length ? [`and ${happeningCount - happenings.length} more`] : [];
    return {
      step: yaml.diagnosticAtPath(path, details, { isKey: at !== undefined }),
      error: failure && diagnosticIn(project, failure, { ...details, help }),
      trace: [...happenings.map((each) => renderHappening(each, secrets)), ...more],
      ran: [...ran.values()].map((place) => diagnosticIn(project, place, details)),
    };
  };

  for (const { stimulus, at, rest } of phasesOf(test.steps)) {
    const stretch = (host.stretch = new Stretch(rest.flatMap(({ watcher }) => watcher ?? [])));
    if (!stimulus) runtime.load(definitions);
    const complaint = stimulus && stimulate(stimulus, runtime, host, project);
    if (complaint !== undefined || stretch.failure) return fail(at, complaint ?? "");
    for (const each of rest) {
      if (each.step.kind === "stub") host.stub(each.step.body);
      const unmet = each.watcher?.complaint(runtime);
      // An access rule may fail while it is asked.
      if (unmet !== undefined || host.stretch.failure) return fail(each.at, unmet ?? "");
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
