// `lot run`: starts a project as a test would, gives it one message or some time, and keeps all that follows.
import type { Diagnostic } from "../../base/diagnostic.js";
import { LotError } from "../../base/errors.js";
import type { Project } from "../../project/project.js";
import type { Python } from "../../python/python.js";
import type { OutboundRequest } from "../../runtime/host.js";
import type { Setup, Stimulus } from "../file/scenario.js";
import { diagnosticIn } from "../run/diagnostic-in.js";
import { stimulate } from "../run/stimuli.js";
import { TestHost, type TestBed } from "../run/test-host.js";
import { StandInSecrets } from "../stand-in-secrets.js";
import { ChainRecorder, type ChainStep } from "./chain-recorder.js";

export interface Chain {
  readonly project: Project;
  /** What a scenario needs to do the same. */
  readonly setup: Setup;
  /** The start of the project, and then one for each stimulus. */
  readonly phases: readonly ChainPhase[];
  /** The places where the runtime had to guess what a real broker does. */
  readonly notices: readonly Diagnostic[];
  /** The values to hide. */
  readonly secrets: ReadonlySet<string>;
}

export interface ChainPhase {
  readonly stimulus?: Stimulus;
  readonly roots: readonly ChainStep[];
  readonly steps: readonly ChainStep[];
}

class ChainHost extends TestHost {
  override readonly secrets = new StandInSecrets();

  protected override explainMissingStub({ owner, name }: OutboundRequest): string {
    return `Nothing is connected here, and the project waits for an answer. Give it with --stub ${owner}.${name}=VALUE.`;
  }
}

export function runChain(project: Project, setup: Setup, stimuli: readonly Stimulus[], python: Python): Chain {
  const bed: TestBed = { project, python, notices: new Map() };
  const host = new ChainHost(bed, [setup]);
  const phases = [undefined, ...stimuli].map((stimulus): ChainPhase => {
    const { roots, steps } = (host.recorder = new ChainRecorder([], () => host.time));
    if (!stimulus) host.start();
    const mismatch = stimulus && stimulate(stimulus, host);
    if (mismatch) throw new LotError("usage", mismatch.message);
    return { stimulus, roots, steps };
  });
  return {
    project,
    setup: { ...setup, secrets: Object.fromEntries(host.secrets.madeUp) },
    phases,
    notices: Array.from(bed.notices, ([message, place]) =>
      diagnosticIn(project, place, { rule: "notice", severity: "info", message }),
    ),
    secrets: host.knownSecrets,
  };
}
