// Runs what the sandbox's broker holds, on the real clock or a faster one, for its MQTT clients.
import { LONGEST_TIMEOUT_MS } from "../../base/duration.js";
import { keyOf } from "../../base/kinds.js";
import { credentialsInEnv } from "../../language/credentials.js";
import type { ThingChild } from "../../language/things/child.js";
import { expansionOf, refusalOf, templatesAmong } from "../../language/things/expand.js";
import { Python } from "../../python/python.js";
import type { Answer, CodeLocation, Observer, OutboundRequest, RunFailure, TopicMessage } from "../../runtime/host.js";
import { NOTICES } from "../../runtime/notices.js";
import { Runtime } from "../../runtime/runtime.js";
import { isErrorTopic } from "../../runtime/topics.js";
import type { TraceEvent } from "../../runtime/trace.js";
import { payloadOf } from "../../runtime/values/value.js";
import { Stubs } from "../../scenario/stubs.js";
import type { Definition } from "../../syntax/tree/tree.js";
import { treeOf } from "../../syntax/tree/walk.js";
import type { Packet, Peer } from "../mqtt-server.js";
import type { BrokerSide } from "../protocol/broker-side.js";
import type { StoredDefinition } from "../protocol/store.js";
import { SYS_PREFIX } from "../protocol/sys-topics.js";
import { AccessControl, type AccessOptions } from "./access-control.js";
import { runByCommand } from "./run-by-command.js";
import { SourceLocations } from "./source-locations.js";
import { statusField } from "./status-field.js";

export interface EngineOptions extends AccessOptions {
  /** `secrets` holds every value that a secret has had so far, since old values must be hidden too. */
  readonly onTrace?: (traceEvent: TraceEvent, secrets: ReadonlySet<string>, time: number) => void;
  readonly pythonLimitMs?: number;
  /** How many times faster than the real one its clock runs. */
  readonly speed?: number;
}

const CATCH_UP_SLICE_MS = 200;

export class Engine {
  readonly locations: SourceLocations;
  readonly access: AccessControl;
  readonly trace: (traceEvent: TraceEvent) => void;
  stubs = new Stubs();

  /** Milliseconds since 1970, on the clock that LoT sees. */
  private readonly now: () => number;
  private readonly speed: number;
  private readonly broker: BrokerSide;
  private readonly runtime: Runtime;
  private readonly python: Python;
  private readonly told = new WeakMap<Definition, Set<string>>();
  private readonly knownSecrets = new Set<string>();
  private timeout: NodeJS.Timeout | undefined;
  /** Definitions that wait to be loaded together. */
  private batch: Definition[] | undefined;
  /** What the run of a `-runAction` command has done. */
  private recording: { published: TopicMessage[]; failures: RunFailure[] } | undefined;
  /** While a timer fires on a faster clock, the time at which it was due. */
  private firingAt: number | undefined;
  private haveThingsChanged = false;
  private hasFallenBehind = false;
  private isClosed = false;

  constructor(broker: BrokerSide, publish: (packet: Packet) => void, options: EngineOptions = {}) {
    const { onTrace, pythonLimitMs, speed = 1 } = options;
    const { store } = broker;
    const startedAt = Date.now();
    this.now = () => this.firingAt ?? startedAt + Math.floor((Date.now() - startedAt) * speed);
    this.speed = speed;
    this.broker = broker;
    this.locations = new SourceLocations(store);
    this.trace = (traceEvent) => {
      for (const secret of [...store.secrets.values(), ...credentialsInEnv(store.env)]) this.knownSecrets.add(secret);
      onTrace?.(traceEvent, this.knownSecrets, this.now());
    };
    this.python = new Python(pythonLimitMs);
    if (speed !== 1) this.python.now = this.now;
    this.python.onPrint = (script, text) => {
      this.trace({ kind: "print", text: `${script}: ${text}` });
      publish({ topic: `${SYS_PREFIX}Python/${script}/debug`, payload: text, retain: false });
    };
    const { env, secrets } = store;
    const observer = this.observerFor(publish);
    this.runtime = new Runtime({ now: this.now, random: Math.random, env, secrets, observer, send: this.send });
    this.access = new AccessControl(this.runtime, this.trace, options);

    const warning = "The sandbox connects no route unless --connect names it.";
    broker.usualRouteStatus = { connection: "Disconnected", health: "Yellow", warning };
    broker.together = this.together.bind(this);
    broker.runAction = (name, argument) => {
      const recording = (this.recording = { published: [], failures: [] });
      const outcome = this.use((runtime) => runByCommand(runtime, store.get("action", name), argument, recording));
      this.recording = undefined;
      return outcome;
    };
    store.onChange((before, after) => {
      this.follow(before, after);
    });
    this.together(() => {
      for (const held of store.all()) this.follow(undefined, held);
    });
  }

  /** Calls `work` with the runtime, and then schedules the runtime's next timer. */
  use<Result>(work: (runtime: Runtime) => Result): Result {
    const result = work(this.runtime);
    clearTimeout(this.timeout);
    const due = this.runtime.nextDue();
    if (due === undefined || this.isClosed) return result;
    const fire = (): void => {
      this.use((runtime) => {
        if (this.speed > 1) this.catchUp(runtime);
        else if (this.now() >= due) runtime.fireNextTimer();
      });
    };
    this.timeout = setTimeout(fire, Math.min(Math.max((due - this.now()) / this.speed, 0), LONGEST_TIMEOUT_MS));
    return result;
  }

  /** Loads everything that `change` adds to the store at once, so that no `ON START` runs before the rest is there. */
  together(change: () => void): void {
    const batch: Definition[] = (this.batch = []);
    change();
    this.batch = undefined;
    this.use((runtime) => {
      runtime.load(this.haveThingsChanged ? [...batch, ...this.followThings()] : batch);
    });
  }

  /** Takes a client's message, or without a `peer` one of the broker's own. Returns false if a rule drops it. */
  receive({ topic, payload, retain, qos = 0 }: Packet, peer?: Peer): boolean {
    if (this.isClosed || (!peer && !this.runtime.hasSubscriber(topic))) return true;
    const message = { topic, payload: payloadOf(payload), retain, qos };
    this.trace({ kind: "in", ...message });
    if (peer && !this.access.allows(peer, "Publish", topic)) return false;
    const isAccepted = this.use((runtime) => runtime.receive(message, peer && this.access.withRights(peer)));
    if (!isAccepted) this.trace({ kind: "denied", text: `${topic}, by a payload rule` });
    return isAccepted;
  }

  clientEvent(...[event, client]: Parameters<Runtime["clientEvent"]>): void {
    if (this.isClosed) return;
    if (event === "connect") this.access.admit(client);
    this.use((runtime) => {
      runtime.clientEvent(event, this.access.withRights(client));
    });
  }

  /** Runs each `ON STOP`, and then nothing more. */
  close(): void {
    if (this.isClosed) return;
    this.isClosed = true;
    this.use((runtime) => {
      runtime.stop();
    });
    this.python.close();
  }

  /**
   * On a faster clock many turns fall due between two of Node's timeouts, and each fires at its own time. If they take
   * longer than a slice, those that are left are skipped, so that clients are still served.
   */
  private catchUp(runtime: Runtime): void {
    const [until, sliceEnd] = [this.now(), performance.now() + CATCH_UP_SLICE_MS];
    for (let due = runtime.nextDue(); due !== undefined && due <= until; due = runtime.nextDue()) {
      const isBehind = performance.now() > sliceEnd;
      if (isBehind && !this.hasFallenBehind)
        this.trace({ kind: "note", text: "The timers cannot keep up with this --speed, so some turns are skipped." });
      this.hasFallenBehind ||= isBehind;
      this.firingAt = isBehind ? until : due;
      runtime.fireNextTimer();
    }
    this.firingAt = undefined;
  }

  private follow(before: StoredDefinition | undefined, after: StoredDefinition | undefined): void {
    const { kind, name } = after ?? before ?? {};
    if (kind === undefined || name === undefined || after?.builtIn) return;
    if (!this.batch)
      this.trace({ kind: "load", text: `${kind} ${name} ${before ? (after ? "replaced" : "removed") : "added"}` });
    const definition = after?.definition;
    if (kind === "route") this.broker.routeStatus.delete(name);
    if (kind === "python") this.python.forget(name);
    else if (kind === "thing") {
      // One command may add a root and then its template.
      if (!this.batch && !this.haveThingsChanged)
        queueMicrotask(() => {
          this.together(() => undefined);
        });
      this.haveThingsChanged = true;
    } else if (definition && this.batch) this.batch.push(definition);
    else {
      this.use((runtime) => {
        if (definition) runtime.load([definition]);
        else runtime.remove(kind, name);
      });
    }
  }

  /** Removes the children that no Thing has any more, and returns those that are new or different. */
  private followThings(): Definition[] {
    this.haveThingsChanged = false;
    const [{ store }, before, after] = [this.broker, this.locations.children, new Map<string, ThingChild>()];
    const things = store.all("thing").flatMap(({ definition }) => (definition?.kind === "thing" ? definition : []));
    const templates = templatesAmong(things);
    for (const root of things.filter(({ isTemplate }) => !isTemplate)) {
      const expansion = expansionOf(root, templates);
      const refusal = refusalOf(expansion, ({ kind, name }) => !!store.get(kind, name));
      if (refusal)
        this.traceError(this.locations.of({ definition: refusal.thing, span: refusal.span }), refusal.message);
      else for (const child of expansion.children) after.set(keyOf(child), child);
    }
    this.locations.children = after;
    for (const [key, { kind, name }] of before) {
      if (!after.has(key) && !store.get(kind, name)) this.runtime.remove(kind, name);
    }
    const changed = [...after.values()].filter((child) => before.get(keyOf(child))?.text !== child.text);
    return changed.flatMap(({ parsed }) => treeOf(parsed.definitions[0]) ?? []);
  }

  private readonly send = (request: OutboundRequest): Answer => {
    const stubbed = this.stubs.next(`${request.owner}.${request.name}`);
    if (request.kind === "status") return stubbed ?? statusField(this.broker.statusOf(request.owner), request.name);
    this.trace({ kind: "request", request });
    if (stubbed) return stubbed;
    const script = request.kind === "python" ? this.broker.store.get("python", request.owner) : undefined;
    return script ? this.python.call(script, request.name, request.fields.args ?? "[]") : { kind: "unasked" };
  };

  private observerFor(publish: (packet: Packet) => void): Observer {
    return {
      onRun: ({ kind, name }, cause) => {
        this.trace({ kind: "run", text: `${kind} ${name.text}${typeof cause === "string" ? ` (${cause})` : ""}` });
      },
      onKeep: (topic, payload) => {
        this.trace({ kind: "keep", topic, payload });
      },
      onSecret: (value) => this.knownSecrets.add(value),
      onPublish: (message) => {
        const { topic, payload, retain, qos } = message;
        this.recording?.published.push(message);
        if (!isErrorTopic(topic)) this.trace({ kind: "out", topic, payload, retain });
        publish({ topic, payload, retain, qos });
      },
      onFailure: (failure) => {
        this.recording?.failures.push(failure);
        this.traceError(this.locations.of(failure), failure.message);
        const { kind, name } = failure.definition;
        if (kind !== "route") return;
        this.broker.routeStatus.set(name.text, {
          ...this.broker.statusOf(name.text),
          lastErrorMessage: failure.message,
        });
      },
      onNotice: (guess, place) => {
        this.noteOnce(place, NOTICES[guess]);
      },
    };
  }

  private traceError(place: string, message: string): void {
    this.trace({ kind: "error", text: `${place}: ${message}` });
  }

  private noteOnce(place: CodeLocation, text: string): void {
    const told = this.told.get(place.definition) ?? new Set<string>();
    if (told.has(text)) return;
    this.told.set(place.definition, told.add(text));
    this.trace({ kind: "note", text: `${this.locations.of(place)}: ${text}` });
  }
}
