// All that a report says of a failed test, with no secret in it.
import type { Diagnostic } from "../../base/diagnostic.js";
import { hideValues, withoutSecrets } from "../../base/secrets.js";
import { renderTimestamp } from "../../language/literals/date-pattern.js";
import type { Project } from "../../project/project.js";
import type { RunFailure } from "../../runtime/host.js";
import { renderTraceEvent } from "../../runtime/trace.js";
import { asString } from "../../runtime/values/value.js";
import type { YamlFile, YamlPath } from "../../source/data/yaml-file.js";
import type { StepMismatch } from "../file/scenario.js";
import { diagnosticIn } from "./diagnostic-in.js";
import type { TestHost } from "./test-host.js";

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

/** Where a test stopped. If the phase recorded a run-time failure, that is reported in place of `mismatch`. */
export interface StopPoint {
  /** The step's path within the test; undefined while the project loads. */
  readonly step?: YamlPath;
  readonly mismatch?: StepMismatch;
  /** Whether the clock moved, so that the trace must show it. */
  readonly isTimed: boolean;
}

const RULE_OF: Readonly<Record<RunFailure["kind"], string>> = {
  error: "run-time",
  python: "python",
  declined: "cannot-run",
  runaway: "endless",
};

const LOAD_HELP = "This happened before the first step. Supply what it needs, or leave it out with `without: [Name]`.";

export function explainStop(
  { step, mismatch, isTimed }: StopPoint,
  { recorder, knownSecrets: secrets }: TestHost,
  { yaml, testPath, project }: { yaml: YamlFile; testPath: YamlPath; project: Project },
): TestFailure {
  const { failure } = recorder;
  const help = failure ? (step ? undefined : LOAD_HELP) : mismatch?.help;
  const details = {
    rule: failure ? RULE_OF[failure.kind] : "expectation",
    severity: "error",
    message: withoutSecrets((failure ?? mismatch)?.message ?? "", secrets),
    help: help && withoutSecrets(help, secrets),
  } as const;
  const hidden = ({ excerpt, ...rest }: Diagnostic): Diagnostic => ({
    ...rest,
    excerpt: excerpt && { ...excerpt, text: hideValues(excerpt.text, secrets, (found) => "*".repeat(found.length)) },
  });
  const clock = (time: number): string =>
    isTimed ? `${asString(renderTimestamp(time, "ddd yyyy-MM-dd HH:mm:ss"))}  ` : "";
  return {
    step: hidden(yaml.diagnosticAtPath([...testPath, ...(step ?? ["name"])], details, { isKey: step !== undefined })),
    error: failure && hidden(diagnosticIn(project, failure, details)),
    trace: recorder.trace((traceEvent, time) => clock(time) + renderTraceEvent(traceEvent, secrets)),
    ran: [...recorder.ran.values()].map((place) => hidden(diagnosticIn(project, place, details))),
  };
}
