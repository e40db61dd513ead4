// One run of an action, a model, a rule or a route: its variables, its message, and the writes that it has queued.
import type { Span } from "../base/span.js";
import { counted } from "../base/text.js";
import type { BehaviourName } from "../language/broker-versions.js";
import type { Definition, DefinitionOf, Qos, Spanned } from "../syntax/tree/tree.js";
import type { NoticeId } from "./notices.js";
import type { Answer, Client, RunFailure, OutboundRequest } from "./host.js";
import { errorTopicOf, fillWildcards, topicFault, type Delivery, type TopicSlot } from "./topics.js";
import type { Payload, LotValue } from "./values/value.js";
import type { BrokerState } from "./broker-state.js";

/** Thrown to end a run. */
export class RunError extends Error {
  readonly failure: RunFailure;

  constructor(failure: RunFailure) {
    super(failure.message);
    this.failure = failure;
  }
}

/** In all the loops of one run together. */
const MAX_PASSES = 10_000_000;
const MAX_CALLS = 1_000_000;
const MAX_NESTED_CALLS = 100;

export class Run {
  readonly broker: BrokerState;
  readonly definition: Definition;
  readonly message: Delivery | undefined;
  /** What the `+` levels of the trigger stood for. */
  readonly matches: readonly string[];
  readonly variables: LotValue[] = [];
  client: Client | undefined;
  /** The line that is running, and the definition that holds it: for an inherited field, that is an ancestor. */
  currentSpan: Span;
  currentDefinition: Definition;
  /** The error that a `CATCH` or `ON ERROR` block is handling. */
  caught: RunFailure | undefined;
  /** The value so far, in a chain of `AND THEN` steps. */
  result: LotValue;
  /** In a model, the value of each field by its dotted path. */
  fields: Map<string, LotValue> | undefined;

  /** A callee has a run of its own, and shares this with its caller. */
  private readonly shared: { readonly number: number; readonly writes: Delivery[]; passes: number; calls: number };
  private readonly caller: Run | undefined;
  private readonly cause: Delivery | undefined;

  constructor(
    broker: BrokerState,
    definition: Definition,
    message?: Delivery,
    matches: readonly string[] = [],
    caller?: Run,
  ) {
    this.broker = broker;
    this.definition = definition;
    this.message = message;
    this.matches = matches;
    this.currentSpan = definition.header;
    this.currentDefinition = definition;
    this.caller = caller;
    this.cause = caller ? caller.cause : message;
    this.shared = caller ? caller.shared : { number: ++broker.runCount, writes: [], passes: 0, calls: 0 };
  }

  get writes(): readonly Delivery[] {
    return this.shared.writes;
  }

  /** A run within this one, as of a callee, or of a model that this one publishes. */
  within(definition: Definition, message?: Delivery, matches?: readonly string[]): Run {
    const run = new Run(this.broker, definition, message, matches, this);
    const chain = run.chain();
    if (chain.length > MAX_NESTED_CALLS) {
      const names = chain.map((each) => each.name.text);
      const cycle = names.slice(Math.max(0, names.lastIndexOf(definition.name.text, -2)));
      this.stop("runaway", `Calls nest more than ${MAX_NESTED_CALLS} deep: ${cycle.join(" → ")}.`);
    }
    if (++this.shared.calls > MAX_CALLS)
      this.stop("runaway", `This run had not ended after ${counted(MAX_CALLS, "call")}.`);
    return run;
  }

  /** Marks the statement that is about to run, for errors and for coverage. */
  step(node: Spanned): void {
    this.currentSpan = node.span;
    this.broker.observer.onStep?.(this.currentDefinition, node);
  }

  branch(node: Spanned, index: number): void {
    this.broker.observer.onBranch?.(node, index);
  }

  countPass(): void {
    if (++this.shared.passes <= MAX_PASSES) return;
    this.stop("runaway", `The loops of this run had not ended after ${counted(MAX_PASSES, "pass", "passes")}.`);
  }

  /** What this run wrote, else the triggering payload if it is that topic, else the topic's last value. */
  read(topic: string): Payload | undefined {
    const slot = this.find(topic);
    if (!slot) return undefined;
    return slot === this.message?.slot && slot.writer !== this.shared.number ? this.message.payload : slot.value;
  }

  /** The slot of a topic, whose `+` levels the trigger may fill in. */
  find(topic: string): TopicSlot | undefined {
    const { topics } = this.broker;
    return topics.find(topic) ?? (topic.includes("+") ? topics.find(fillWildcards(topic, this.matches)) : undefined);
  }

  /** Where a write to `topic` goes. */
  slotFor(topic: string): TopicSlot {
    const known = this.broker.topics.find(topic);
    if (known) return known;
    const filled = fillWildcards(topic, this.matches);
    const slot = this.broker.topics.find(filled);
    const fault = slot ? undefined : topicFault(filled);
    if (fault !== undefined) this.fail(`Nothing can be written to the topic \`${filled.slice(0, 200)}\`: ${fault}.`);
    return slot ?? this.broker.topics.slotOf(filled);
  }

  /** Stores a value without sending it to any subscriber, as `KEEP TOPIC` does. */
  keep(slot: TopicSlot, payload: Payload): void {
    slot.value = payload;
    slot.writer = this.shared.number;
    this.broker.observer.onKeep?.(slot.topic, payload);
  }

  publish(slot: TopicSlot, payload: Payload, retain = false, qos: Qos = 0): void {
    // A broker drops an empty retained message, so an action cannot clear one.
    if (retain && payload.length === 0) return;
    slot.value = payload;
    slot.writer = this.shared.number;
    slot.isRetained ||= retain;
    const { cause, definition: from, currentSpan: span } = this;
    const depth = (cause?.depth ?? 0) + 1;
    this.shared.writes.push({
      topic: slot.topic,
      payload,
      retain,
      qos,
      slot,
      from,
      span,
      cause,
      depth,
      clientId: undefined,
    });
  }

  /** As `publish`, for what a broker checks against its access rules, under the empty user name. */
  publishIfAllowed(slot: TopicSlot, payload: Payload, retain = false, qos: Qos = 0): void {
    if (this.broker.mayPublish(slot.topic)) this.publish(slot, payload, retain, qos);
    else this.notice("denied-write");
  }

  /** Sends a request out of the broker. A failure on the other side is a run-time error. */
  send(request: OutboundRequest): Exclude<Answer, { kind: "unavailable" | "failed" }> {
    const answer = this.trySend(request);
    return answer.kind === "failed" ? this.fail(answer.message) : answer;
  }

  /** As `send`, for the text of the answer. `what` is the LoT that asks, for the error if nobody is there to answer. */
  ask(request: OutboundRequest, what: string): string | undefined {
    const answer = this.send(request);
    if (answer.kind === "unasked" && request.isAwaited) this.decline(`\`${what}\`: no route or agent is connected`);
    return answer.kind === "text" ? answer.text : undefined;
  }

  /** As `send`, for a caller that goes on after a failure. */
  trySend(request: OutboundRequest): Exclude<Answer, { kind: "unavailable" }> {
    const answer = this.broker.host.send(request);
    return answer.kind === "unavailable" ? this.stop("declined", answer.message) : answer;
  }

  notice(id: NoticeId): void {
    this.broker.observer.onNotice(id, { definition: this.currentDefinition, span: this.currentSpan });
  }

  /** Whether the broker version has this fault, with a note if so. `ifUnknown` is the note for a version that may have it. */
  hasFault(name: BehaviourName & NoticeId, ifUnknown?: NoticeId): boolean {
    const has = this.broker.does(name);
    if (has) this.notice(name);
    else if (has === undefined && ifUnknown) this.notice(ifUnknown);
    return has === true;
  }

  /** Raises a run-time error, which `TRY` can catch. */
  fail(message: string): never {
    return this.stop("error", message);
  }

  /** Stops at something that cannot run here. Nothing catches it. */
  decline(what: string): never {
    return this.stop("declined", `lot cannot run ${what}.`);
  }

  /** A definition that the run cannot do without. One that is not here may live on the broker alone, so `TRY` must not hide that. */
  need<Kind extends Definition["kind"]>(kind: Kind, name: string): DefinitionOf<Kind> {
    const definition = this.broker.find(kind, name) ?? this.stop("declined", `No ${kind} is named \`${name}\`.`);
    this.failIfDisabled(definition);
    return definition;
  }

  failIfDisabled({ isDisabled, name }: Definition): void {
    if (isDisabled) this.fail(`\`${name.text}\` is disabled.`);
  }

  stop(kind: RunFailure["kind"], message: string): never {
    throw new RunError(this.failure(kind, message));
  }

  failure(kind: RunFailure["kind"], message: string): RunFailure {
    return { kind, message, definition: this.currentDefinition, span: this.currentSpan };
  }

  /** The failure for an error that ended this run. Any other error is our bug, and is thrown again. */
  failureFrom(error: unknown): RunFailure {
    if (error instanceof RunError) return error.failure;
    if (error instanceof RangeError) return this.failure("runaway", `A value grew too large (${error.message}).`);
    throw error;
  }

  /** Tells the observer of a failure, and publishes an action's as a broker does. */
  report(failure: RunFailure): void {
    const { broker, definition, message } = this;
    broker.observer.onFailure(failure);
    if (definition.kind !== "action" || failure.kind === "python") return;
    const action = definition.name.text;
    const timestamp = new Date(broker.host.now()).toISOString();
    const trigger = { topic: message?.topic, clientId: message?.clientId };
    // A run of its own, so that the error goes out at once, whatever becomes of this run's writes.
    const run = new Run(broker, definition, message);
    run.publish(
      run.slotFor(errorTopicOf(action)),
      JSON.stringify({ timestamp, action, error: failure.message, trigger }),
      true,
    );
    for (const write of run.writes) broker.send(write);
  }

  private chain(): Definition[] {
    return [...(this.caller?.chain() ?? []), this.definition];
  }
}
