// What all runs share, and the one queue in which messages wait for the definitions that listen.
import { keyOf } from "../base/kinds.js";
import { counted } from "../base/text.js";
import type { Definition, DefinitionOf } from "../syntax/tree/tree.js";
import type { Client, Failure, Host, Message, Observer } from "./host.js";
import { Run, RunError, type Delivery } from "./run.js";
import { Timers } from "./timers.js";
import { Topics } from "./topics.js";
import type { Value } from "./values/value.js";

const ACTION_TOPICS = "$SYS/Coreflux/Actions/";
const LONGEST_CHAIN = 100;
const MOST_RUNS_FROM_ONE_CAUSE = 250_000;

export class World {
  readonly host: Host;
  readonly observer: Observer;
  readonly topics = new Topics();
  readonly timers = new Timers();
  readonly definitions = new Map<string, Definition>();
  /** The last value of each field, by model and then by instance. */
  readonly instances = new WeakMap<Definition, Map<string, Map<string, Value>>>();
  /** Whether the user with no name may publish there. */
  mayPublish: (topic: string) => boolean = () => true;
  runCount = 0;

  private queue: Delivery[] = [];

  constructor(host: Host) {
    this.host = host;
    this.observer = host.observer;
  }

  find<Kind extends Definition["kind"]>(kind: Kind, name: string): DefinitionOf<Kind> | undefined {
    return this.definitions.get(keyOf({ kind, name })) as DefinitionOf<Kind> | undefined;
  }

  /** A client's message, not yet stored or queued. */
  deliveryOf({ topic, payload, retain, qos }: Message, clientId?: string, slot = this.topics.slotOf(topic)): Delivery {
    return { topic, payload, retain, qos, slot, from: undefined, cause: undefined, depth: 0, clientId };
  }

  accept(delivery: Delivery): void {
    const { slot, payload, retain } = delivery;
    slot.value = payload;
    if (retain) slot.isRetained = payload.length > 0;
    this.queue.push(delivery);
  }

  /** Runs `body` to its end or its error, and then lets its writes out. */
  perform(
    definition: Definition,
    body: (run: Run) => unknown,
    cause: Delivery | string,
    matches?: readonly string[],
    client?: Client,
  ): Failure | undefined {
    const run = new Run(this, definition, typeof cause === "string" ? undefined : cause, matches);
    run.client = client;
    this.observer.onRun?.(definition, cause);
    let failure: Failure | undefined;
    try {
      body(run);
    } catch (error) {
      failure = failureOf(error, run);
    }
    if (failure?.kind !== "runaway") for (const write of run.writes) this.send(write);
    if (failure) this.report(failure, run);
    return failure;
  }

  /** Tells of a failure in a run, and publishes an action's as a broker does. */
  report(failure: Failure, { definition, message: cause }: Pick<Run, "definition" | "message">): void {
    this.observer.onFailure(failure);
    const { kind, message: error } = failure;
    if (definition.kind !== "action" || kind === "python") return;
    const action = definition.name.text;
    const timestamp = new Date(this.host.now()).toISOString();
    const payload = JSON.stringify({
      timestamp,
      action,
      error,
      trigger: { topic: cause?.topic, clientId: cause?.clientId },
    });
    const run = new Run(this, definition, cause);
    run.publish(run.slotFor(`${ACTION_TOPICS}${action}/Error`), payload, true);
    for (const write of run.writes) this.send(write);
  }

  /** Delivers what is queued, and what that leads to, first in first out. */
  settle(): void {
    const mostRuns = this.runCount + MOST_RUNS_FROM_ONE_CAUSE;
    while (this.queue.length > 0) {
      const batch = this.queue;
      this.queue = [];
      for (const delivery of batch) {
        if (delivery.from && (delivery.depth > LONGEST_CHAIN || this.runCount > mostRuns)) {
          this.endStorm(delivery, delivery.from);
          return;
        }
        for (const { item, matches } of this.topics.audienceOf(delivery.slot)) item.hear(delivery, matches);
      }
    }
  }

  private send(write: Delivery): void {
    this.observer.onPublish(write);
    if (this.topics.audienceOf(write.slot).length > 0) this.queue.push(write);
  }

  private endStorm(last: Delivery, definition: Definition): void {
    const limit =
      last.depth > LONGEST_CHAIN
        ? `after a chain of ${LONGEST_CHAIN}`
        : `after ${counted(MOST_RUNS_FROM_ONE_CAUSE, "run")}`;
    const message = `Messages set each other off without end, and were stopped ${limit}: ${cycleOf(last)}.`;
    this.report({ kind: "runaway", message, definition, span: definition.header }, { definition, message: last });
    this.queue = [];
  }
}

export function keyOfDefinition({ kind, name }: Definition): string {
  return keyOf({ kind, name: name.text });
}

/** Whether `report` publishes there. A trace leaves these out, since it shows the failure itself, with its line. */
export function isErrorTopic(topic: string): boolean {
  return topic.startsWith(ACTION_TOPICS) && topic.endsWith("/Error");
}

export function failureOf(error: unknown, run: Run): Failure {
  if (error instanceof RunError) return error.failure;
  if (error instanceof RangeError) return run.failure("runaway", `A value grew too large (${error.message}).`);
  throw error;
}

/** `Ping → b → Pong → a → Ping`: from the last run back to where its definition ran before. */
function cycleOf(last: Delivery): string {
  const steps: string[] = [];
  for (let step: Delivery | undefined = last; step?.from; step = step.cause) {
    if (step !== last) steps.unshift(step.topic);
    steps.unshift(step.from.name.text);
    if (step !== last && step.from === last.from) break;
  }
  return steps.join(" → ");
}
