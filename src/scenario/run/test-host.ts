// The runtime's host for one test: a virtual clock, seeded random numbers, and stubs. It opens no connection.
import { credentialsInEnv, isCredential } from "../../language/credentials.js";
import { entriesNamed } from "../../project/lookup.js";
import type { Project } from "../../project/project.js";
import type { Python } from "../../python/python.js";
import { NOTICES } from "../../runtime/notices.js";
import type {
  Answer,
  Client,
  Host,
  Observer,
  CodeLocation,
  OutboundRequest,
  TopicMessage,
} from "../../runtime/host.js";
import { Runtime } from "../../runtime/runtime.js";
import type { Payload } from "../../runtime/values/value.js";
import type { Coverage } from "../coverage.js";
import { textOfData } from "../file/data.js";
import { leftOutOf, type DataByName, type LeftOut, type ScenarioStep, type Setup } from "../file/scenario.js";
import { seededRandom } from "../seeded-random.js";
import { Stubs } from "../stubs.js";
import { PhaseRecorder } from "./phase-recorder.js";
import { keptOf } from "./tested-project.js";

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
  /** A restart replaces it. */
  runtime: Runtime;
  readonly project: Project;
  readonly random: () => number;
  readonly stubs: Stubs;
  readonly env: Map<string, string>;
  readonly secrets: Map<string, string>;
  /** Every value that a secret has had, since old values must be hidden too. */
  readonly knownSecrets: Set<string>;
  readonly observer: Observer;

  private readonly python: Python;
  private readonly isLeftOut: LeftOut;
  /** The last retained message of each topic, which may be older than its last value. */
  private readonly retained: Map<string, Payload>;

  /** A later setup wins over an earlier one. */
  constructor({ project, python, coverage, notices }: TestBed, setups: readonly Setup[]) {
    this.project = project;
    this.python = python;
    this.time = Date.parse(setups.findLast(({ start }) => start !== undefined)?.start ?? DEFAULT_START);
    this.random = seededRandom(setups.findLast(({ seed }) => seed !== undefined)?.seed);
    this.stubs = new Stubs(...setups);
    this.isLeftOut = leftOutOf(...setups);
    this.retained = textsOf(setups.map(({ given }) => given));
    this.env = textsOf(setups.map(({ env }) => env));
    this.secrets = textsOf(setups.map(({ secrets }) => secrets));
    this.knownSecrets = new Set([...this.secrets.values(), ...credentialsInEnv(this.env)]);
    this.observer = {
      onRun: (definition, cause) => {
        this.recorder.onRun?.(definition, cause);
      },
      onPublish: (message) => {
        this.retain(message);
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
    this.runtime = this.newRuntime();
    python.now = () => this.time;
    python.onPrint = (script, text) => {
      this.recorder.note({ kind: "print", text: `${script}: ${text}` });
    };
  }

  now(): number {
    return this.time;
  }

  /** Loads the project, which runs each `ON START`. */
  start(): void {
    this.python.forget();
    for (const [topic, payload] of this.retained) this.runtime.seedTopic(topic, payload);
    const { definitions, faults } = keptOf(this.project, this.isLeftOut);
    for (const fault of faults) this.recorder.onFailure(fault);
    this.runtime.load(definitions);
  }

  /** Stops the broker and starts it again. Env values and secrets stay. */
  restart(keepsRetained: boolean): void {
    this.runtime.stop();
    if (!keepsRetained) this.retained.clear();
    this.recorder.note({ kind: "note", text: "The broker restarts." });
    this.runtime = this.newRuntime();
    this.start();
  }

  /** Takes a client's message. Returns false if a payload rule drops it. */
  receive(message: TopicMessage, client: Client): boolean {
    const { topic } = message;
    const before = this.retained.get(topic) ?? "";
    // It is retained first, since what it sets off may retain something newer on the same topic.
    this.retain(message);
    const isAccepted = this.runtime.receive(message, client);
    if (!isAccepted) this.retain({ ...message, payload: before });
    return isAccepted;
  }

  /** A report quotes the step that failed, so what a step expects of a secret must be hidden too. */
  hideExpectedSecret({ kind, body }: ScenarioStep): void {
    if (kind !== "expectSecret" && kind !== "expectEnv") return;
    for (const text of [body.value ?? "", body.contains ?? ""].map(textOfData)) {
      if (kind === "expectSecret" || isCredential(body.name, text)) this.knownSecrets.add(text);
    }
  }

  send(request: OutboundRequest): Answer {
    const { kind, owner, name, fields, isAwaited } = request;
    this.recorder.onRequest(request);
    const key = `${owner}.${name}`;
    const stubbed = this.stubs.next(key);
    if (stubbed) return stubbed;
    const [script] = kind === "python" ? entriesNamed(this.project, "python", owner) : [];
    if (script) return this.python.call(script, name, fields.args ?? "[]");
    return isAwaited ? { kind: "unavailable", message: this.explainMissingStub(request) } : { kind: "unasked" };
  }

  protected explainMissingStub({ kind, owner, name }: OutboundRequest): string {
    const why = kind === "python" ? `The project has no script \`${owner}\`` : "A test connects to nothing";
    return `${why}, and the project waits for the answer of \`${owner}.${name}\`. Give it one under \`stubs\`, or null for none.`;
  }

  private newRuntime(): Runtime {
    return new Runtime(this, this.project.settings.brokerVersion);
  }

  private retain({ topic, payload, retain }: TopicMessage): void {
    if (!retain) return;
    if (payload.length === 0) this.retained.delete(topic);
    else this.retained.set(topic, payload);
  }
}

function textsOf(layers: readonly (DataByName | undefined)[]): Map<string, string> {
  return new Map(
    layers.flatMap((layer) => Object.entries(layer ?? {})).map(([name, data]) => [name, textOfData(data)]),
  );
}
