// The runtime's host for one test: a virtual clock, seeded random numbers, and stubs. It opens no connection.
import { credentialsInEnv } from "../../language/credentials.js";
import { entriesNamed } from "../../project/lookup.js";
import type { Project } from "../../project/project.js";
import type { Python } from "../../python/python.js";
import { NOTICES } from "../../runtime/notices.js";
import type { Answer, Host, Observer, CodeLocation, OutboundRequest } from "../../runtime/host.js";
import type { Coverage } from "../coverage.js";
import { textOfData } from "../file/data.js";
import type { DataByName, Setup } from "../file/scenario.js";
import { PhaseRecorder } from "./phase-recorder.js";

/** What all the tests of a project share. */
export interface TestBed {
  readonly project: Project;
  readonly python: Python;
  readonly coverage?: Coverage;
  /** The first place of each notice, by its text. */
  readonly notices: Map<string, CodeLocation>;
}

/** The default start of the virtual clock, a Monday. */
const DEFAULT_START = "2026-01-05T00:00:00Z";

export class TestHost implements Host {
  time: number;
  recorder = new PhaseRecorder([], () => this.time);
  readonly env: Map<string, string>;
  readonly secrets: Map<string, string>;
  /** Every value that a secret has had, since old values must be hidden too. */
  readonly knownSecrets: Set<string>;
  readonly observer: Observer;

  private readonly bed: TestBed;
  private readonly answers = new Map<string, Answer>();
  private state: number;

  /** A later setup wins over an earlier one. */
  constructor(bed: TestBed, setups: readonly Setup[]) {
    const { coverage, notices } = (this.bed = bed);
    this.time = Date.parse(setups.findLast(({ start }) => start !== undefined)?.start ?? DEFAULT_START);
    this.state = setups.findLast(({ seed }) => seed !== undefined)?.seed ?? 1;
    this.env = textsOf(setups.map(({ env }) => env));
    this.secrets = textsOf(setups.map(({ secrets }) => secrets));
    this.knownSecrets = new Set([...this.secrets.values(), ...credentialsInEnv(this.env)]);
    for (const { stubs = {}, failing = {} } of setups) {
      this.stub(stubs);
      for (const [key, message] of Object.entries(failing)) this.answers.set(key, { kind: "failed", message });
    }
    this.observer = {
      onPublish: (message) => {
        this.recorder.onPublish(message);
      },
      onFailure: (failure) => {
        this.recorder.onFailure(failure);
      },
      onKeep: (topic, payload) => {
        this.recorder.note({ kind: "keep", topic, payload });
      },
      onSecret: (value) => this.knownSecrets.add(value),
      onStep: (definition, node) => {
        this.recorder.onStep(definition, node);
        coverage?.countStep(node);
      },
      onBranch: coverage?.countBranch,
      onNotice: (guess, place) => {
        if (!notices.has(NOTICES[guess])) notices.set(NOTICES[guess], place);
      },
    };
    bed.python.forget();
    bed.python.onPrint = (script, text) => {
      this.recorder.note({ kind: "print", text: `${script}: ${text}` });
    };
  }

  now(): number {
    return this.time;
  }

  /** Mulberry32. A seed must give the same numbers in every release of lot, or users' tests would break. */
  random(): number {
    this.state = (this.state + 0x6d2b79f5) | 0;
    let mixed = Math.imul(this.state ^ (this.state >>> 15), this.state | 1);
    mixed ^= mixed + Math.imul(mixed ^ (mixed >>> 7), mixed | 61);
    return ((mixed ^ (mixed >>> 14)) >>> 0) / 2 ** 32;
  }

  stub(stubs: DataByName): void {
    for (const [key, data] of Object.entries(stubs)) {
      this.answers.set(key, data === null ? { kind: "nothing" } : { kind: "text", text: textOfData(data) });
    }
  }

  send(request: OutboundRequest): Answer {
    const { kind, owner, name, fields, isAwaited } = request;
    this.recorder.onRequest(request);
    const key = `${owner}.${name}`;
    const stubbed = this.answers.get(key);
    if (stubbed) return stubbed;
    const [script] = kind === "python" ? entriesNamed(this.bed.project, "python", owner) : [];
    if (script) return this.bed.python.call(script, name, fields.args ?? "[]");
    if (!isAwaited) return { kind: "unasked" };
    const why = kind === "python" ? `The project has no script \`${owner}\`` : "A test connects to nothing";
    const message = `${why}, and the project waits for the answer of \`${key}\`. Give it one under \`stubs\`, or null for none.`;
    return { kind: "unavailable", message };
  }
}

export function textsOf(layers: readonly (DataByName | undefined)[]): Map<string, string> {
  return new Map(
    layers.flatMap((layer) => Object.entries(layer ?? {})).map(([name, data]) => [name, textOfData(data)]),
  );
}
