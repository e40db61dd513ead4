// One version of a project, running on a recording's clock. It connects no route, and runs no script that could reach outside.
import { credentialsInEnv } from "../../language/credentials.js";
import { entriesNamed } from "../../project/lookup.js";
import type { Entry, Project } from "../../project/project.js";
import { Python } from "../../python/python.js";
import type { Answer, CodeLocation, Host, Observer, OutboundRequest, RunFailure } from "../../runtime/host.js";
import type { NoticeId } from "../../runtime/notices.js";
import { Runtime } from "../../runtime/runtime.js";
import { isErrorTopic } from "../../runtime/topics.js";
import type { Payload } from "../../runtime/values/value.js";
import type { Definition } from "../../syntax/tree/tree.js";
import type { StubSetup } from "../file/scenario.js";
import { keptOf } from "../run/tested-project.js";
import { seededRandom } from "../seeded-random.js";
import { StandInSecrets } from "../stand-in-secrets.js";
import { Stubs } from "../stubs.js";
import { Influences, type Knowledge, type Uncertainty } from "./analysis/influences.js";
import { OutputSources, type OutputSource } from "./analysis/output-source.js";
import { inputsOfScript } from "./analysis/script-imports.js";
import type { RecordedMessage } from "./recording.js";

export interface Version {
  readonly project: Project;
  readonly env: Readonly<Record<string, string>>;
}

/** An input, the start, or the timers of one instant, with all that this sets off. */
export interface Stimulus {
  readonly time: number;
  readonly input?: RecordedMessage;
  /** Whether nothing came on the input's topic since the recording began or was interrupted. */
  readonly isFirstOnTopic?: boolean;
  readonly isStart?: boolean;
  /** The definitions that it started. */
  readonly started: Definition[];
  /** The inputs that came a moment later. */
  following?: RecordedMessage[];
  /** The guesses that its runs met. */
  notices?: Notice[];
}

export interface Notice extends CodeLocation {
  readonly id: NoticeId;
  readonly project: Project;
}

export interface Output {
  readonly kind: "message" | OutboundRequest["kind"];
  /** Of a request, `Owner.name`. */
  readonly topic: string;
  readonly payload: string;
  /** What else a subscriber or the other side can tell, such as `retained` or a tag's address. */
  readonly details: string;
  readonly by: Definition;
}

export interface CountedFailure {
  readonly failure: RunFailure;
  readonly first: Stimulus;
  /** Whether it may come from what a replay lacks, and not from the project. */
  readonly isOurs: boolean;
  count: number;
}

/** The first of these fields that a request has counts as its payload. */
const MAIN_FIELDS = ["value", "query", "row", "body", "payload", "args"];
/** Two runs of one definition that start this close together may overlap on a broker. */
const OVERLAP_MS = 1;

export class ReplayedVersion implements Host, Knowledge {
  readonly project: Project;
  readonly runtime: Runtime;
  readonly env: Map<string, string>;
  readonly secrets = new StandInSecrets();
  readonly random = seededRandom();
  readonly observer: Observer;
  readonly knownSecrets: Set<string>;
  readonly stopped = new Set<Definition>();
  /** The definitions and scripts of which a line has run. */
  readonly ran = new Set<Definition | Entry>();
  readonly overlapped = new Set<Definition>();
  /** The first failure at each line. */
  readonly failures = new Map<object, CountedFailure>();
  /** The `Owner.name` of what was asked for an answer and gave none. */
  readonly unanswered = new Set<string>();
  sources: OutputSources;

  private readonly stubs: Stubs;
  private readonly python: Python;
  private readonly harmless: readonly Uncertainty[];
  private readonly lastStarts = new Map<Definition, Stimulus>();
  private stimulus: Stimulus = { time: 0, started: [] };
  private outputs: Output[] = [];
  private running: Definition | undefined;
  /** The definition that holds the line which is running: `running`, or one that it uses. */
  private stepping: Definition | undefined;

  constructor({ project, env }: Version, stubs: StubSetup, harmless: readonly Uncertainty[], pythonLimitMs?: number) {
    this.project = project;
    this.env = new Map(Object.entries(env));
    this.knownSecrets = new Set(credentialsInEnv(this.env));
    this.stubs = new Stubs(stubs);
    this.harmless = harmless;
    this.sources = new OutputSources(this, harmless);
    this.python = new Python(pythonLimitMs);
    this.python.now = () => this.now();
    this.observer = this.newObserver();
    this.runtime = new Runtime(this, project.settings.brokerVersion);
  }

  readonly hasStub = (key: string): boolean => this.stubs.has(key);
  readonly hasEnv = (name: string): boolean => this.env.has(name);

  now(): number {
    return this.stimulus.time;
  }

  /** Starts the project, takes the input, or fires the timers that are due. Returns what that sends out. */
  take(stimulus: Stimulus): Output[] {
    const { runtime } = this;
    const { time, input, isStart } = (this.stimulus = stimulus);
    this.outputs = [];
    if (input) runtime.receive({ topic: input.topic, payload: input.payload, retain: input.isRetained, qos: 0 });
    else if (!isStart) while ((runtime.nextDue() ?? Infinity) <= time) runtime.fireNextTimer();
    return this.outputs;
  }

  /** Loads the definitions in the order that `rankOf` gives them, which is the order in which they get a message. */
  start(stimulus: Stimulus, rankOf: (definition: Definition) => number): Output[] {
    const outputs = this.take(stimulus);
    const { definitions, faults } = keptOf(this.project, () => false);
    for (const fault of faults) this.observer.onFailure(fault);
    this.runtime.load(definitions.sort((a, b) => rankOf(a) - rankOf(b)));
    return outputs;
  }

  sourceOf({ kind, topic, by }: Output): OutputSource {
    return kind === "message"
      ? this.sources.ofTopic(topic, by)
      : this.sources.ofRequest(by, topic.slice(topic.indexOf(".") + 1));
  }

  send({ kind, owner, name, fields, isAwaited }: OutboundRequest): Answer {
    const [key, by] = [`${owner}.${name}`, this.stepping];
    const stubbed = this.stubs.next(key);
    const [script] = kind === "python" && !stubbed ? entriesNamed(this.project, "python", owner) : [];
    if (script && !inputsOfScript(script).has("outside")) {
      this.ran.add(script);
      return this.python.call(script, name, fields.args ?? "[]");
    }
    if (by && kind !== "status") {
      const main = MAIN_FIELDS.find((field) => field in fields) ?? "";
      const details = Object.entries(fields).flatMap(([field, text]) => (field === main ? [] : `${field} ${text}`));
      this.outputs.push({ kind, topic: key, payload: fields[main] ?? "", details: details.join(", "), by });
    }
    if (!stubbed && isAwaited) this.unanswered.add(key);
    // The run goes on without an answer. What rests on it is known from the source, and is not compared.
    return stubbed ?? { kind: "nothing" };
  }

  close(): void {
    this.python.close();
  }

  private newObserver(): Observer {
    return {
      onRun: (definition) => {
        const [last, { stimulus }] = [this.lastStarts.get(definition), this];
        if (last && last !== stimulus && stimulus.time - last.time <= OVERLAP_MS) this.overlapped.add(definition);
        if (last !== stimulus) stimulus.started.push(definition);
        this.lastStarts.set((this.running = definition), stimulus);
      },
      onStep: (definition) => {
        if (definition !== this.stepping) this.ran.add((this.stepping = definition));
      },
      onPublish: ({ topic, payload, retain, qos, from }) => {
        if (!from || isErrorTopic(topic)) return;
        const details = qos === 0 ? (retain ? "retained" : "") : `${retain ? "retained, " : ""}QoS ${qos}`;
        this.outputs.push({ kind: "message", topic, payload: textOfPayload(payload), details, by: from });
      },
      onNotice: (id, place) => {
        const notices = (this.stimulus.notices ??= []);
        const isKnown = notices.some((each) => each.id === id && each.definition === place.definition);
        if (!isKnown) notices.push({ id, definition: place.definition, span: place.span, project: this.project });
      },
      onFailure: (failure) => {
        this.countFailure(failure);
      },
      onSecret: (value) => this.knownSecrets.add(value),
    };
  }

  private countFailure(failure: RunFailure): void {
    const { kind, definition, span } = failure;
    const involved = [definition, this.running ?? definition];
    const known = this.failures.get(span);
    const isOurs =
      known?.isOurs ??
      (kind === "declined" ||
        // A route that does not load lacks an env value.
        (definition.kind === "route" && this.stimulus.isStart === true) ||
        (definition.kind !== "route" && new Influences(this).addEverything(definition).uncertainties.has("outside")));
    if (known) known.count++;
    else this.failures.set(span, { failure, first: this.stimulus, isOurs, count: 1 });
    if (!isOurs || involved.every((each) => this.stopped.has(each))) return;
    for (const each of involved) this.stopped.add(each);
    this.sources = new OutputSources(this, this.harmless);
  }
}

export function textOfPayload(payload: Payload): string {
  return typeof payload === "string" ? payload : `base64:${Buffer.from(payload).toString("base64")}`;
}
