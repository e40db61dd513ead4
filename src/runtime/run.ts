// One run of an action, a model, a rule or a route: its variables, its message, and the writes that it has queued.
import type { Span } from "../base/span.js";
import { counted } from "../base/text.js";
import type { Definition, DefinitionOf, Qos, Spanned } from "../syntax/tree/tree.js";
import type { Guess } from "./guesses.js";
import type { Answer, Client, Failure, Request } from "./host.js";
import { errorTopicOf, fillWildcards, topicFault, type Delivery, type Slot } from "./topics.js";
import type { Payload, Value } from "./values/value.js";
import type { World } from "./world.js";

/** Ends a run. */
export class RunError extends Error {
  readonly failure: Failure;

  constructor(failure: Failure) {
    super(failure.message);
    this.failure = failure;
  }
}

const MOST_PASSES = 1_000_000;
const MOST_NESTED_CALLS = 100;

export class Run {
  readonly world: World;
  readonly definition: Definition;
  readonly message: Delivery | undefined;
  /** What the `+` levels of the trigger stood for. */
  readonly matches: readonly string[];
  readonly variables: Value[] = [];
  client: Client | undefined;
  /** The line that is running, and the definition that holds it: for an inherited field, that is an ancestor. */
  at: Span;
  atIn: Definition;
  /** The error that a `CATCH` or `ON ERROR` block is handling. */
  caught: Failure | undefined;
  /** The value so far, in a chain of `AND THEN` steps. */
  result: Value;
  /** In a model, the value of each field by its dotted path. */
  fields: Map<string, Value> | undefined;

  /** A callee has a run of its own, and shares this with its caller. */
  private readonly shared: { readonly number: number; readonly writes: Delivery[]; passes: number };
  private readonly caller: Run | undefined;
  private readonly cause: Delivery | undefined;

  constructor(world: World, definition: Definition, message?: Delivery, matches: readonly string[] = [], caller?: Run) {
    this.world = world;
    this.definition = definition;
    this.message = message;
    this.matches = matches;
    this.at = definition.header;
    this.atIn = definition;
    this.caller = caller;
    this.cause = caller ? caller.cause : message;
    this.shared = caller ? caller.shared : { number: ++world.runCount, writes: [], passes: 0 };
  }

  get writes(): readonly Delivery[] {
    return this.shared.writes;
  }

  /** A run within this one, as of a callee, or of a model that this one publishes. */
  within(definition: Definition, message?: Delivery, matches?: readonly string[]): Run {
    const run = new Run(this.world, definition, message, matches, this);
    const chain = run.chain();
    if (chain.length > MOST_NESTED_CALLS) {
      const names = chain.map((each) => each.name.text);
      const cycle = names.slice(Math.max(0, names.lastIndexOf(definition.name.text, -2)));
      this.stop("runaway", `Calls nest more than ${MOST_NESTED_CALLS} deep: ${cycle.join(" → ")}.`);
    }
    this.countPass();
    return run;
  }

  step(node: Spanned): void {
    this.at = node.span;
    this.world.observer.onStep?.(this.atIn, node);
  }

  branch(node: Spanned, index: number): void {
    this.world.observer.onBranch?.(node, index);
  }

  countPass(): void {
    if (++this.shared.passes <= MOST_PASSES) return;
    this.stop("runaway", `This loop had not ended after ${counted(MOST_PASSES, "pass", "passes")}.`);
  }

  /** What this run wrote, else the triggering payload if it is that topic, else the topic's last value. */
  read(topic: string): Payload | undefined {
    const slot = this.find(topic);
    if (!slot) return undefined;
    return slot === this.message?.slot && slot.writer !== this.shared.number ? this.message.payload : slot.value;
  }

  find(topic: string): Slot | undefined {
    const { topics } = this.world;
    return topics.find(topic) ?? (topic.includes("+") ? topics.find(fillWildcards(topic, this.matches)) : undefined);
  }

  /** Where a write to `topic` goes. */
  slotFor(topic: string): Slot {
    const known = this.world.topics.find(topic);
    if (known) return known;
    const filled = fillWildcards(topic, this.matches);
    const slot = this.world.topics.find(filled);
    const fault = slot ? undefined : topicFault(filled);
    if (fault !== undefined) this.fail(`Nothing can be written to the topic \`${filled.slice(0, 200)}\`: ${fault}.`);
    return slot ?? this.world.topics.slotOf(filled);
  }

  keep(slot: Slot, payload: Payload): void {
    slot.value = payload;
    slot.writer = this.shared.number;
    this.world.observer.onKeep?.(slot.topic, payload);
  }

  publish(slot: Slot, payload: Payload, retain = false, qos: Qos = 0): void {
    // A broker drops an empty retained message, so an action cannot clear one.
    if (retain && payload.length === 0) return;
    slot.value = payload;
    slot.writer = this.shared.number;
    slot.isRetained ||= retain;
    const { cause, definition: from } = this;
    const depth = (cause?.depth ?? 0) + 1;
    this.shared.writes.push({ topic: slot.topic, payload, retain, qos, slot, from, cause, depth, clientId: undefined });
  }

  /** As `publish`, for what a broker checks against its access rules, under the empty user name. */
  publishIfAllowed(slot: Slot, payload: Payload, retain = false, qos: Qos = 0): void {
    if (this.world.mayPublish(slot.topic)) this.publish(slot, payload, retain, qos);
    else this.notice("denied-write");
  }

  /** Sends a request out of the broker. A failure on the other side is a run-time error. */
  send(request: Request): Exclude<Answer, { kind: "unavailable" | "failed" }> {
    const answer = this.trySend(request);
    return answer.kind === "failed" ? this.fail(answer.message) : answer;
  }

  /** As `send`, for the text of the answer. `what` is the LoT that asks, for the error if nobody is there to answer. */
  ask(request: Request, what: string): string | undefined {
    const answer = this.send(request);
    if (answer.kind === "unasked" && request.isAwaited) this.decline(`\`${what}\`: no route or agent is connected`);
    return answer.kind === "text" ? answer.text : undefined;
  }

  /** As `send`, for a caller that goes on after a failure. */
  trySend(request: Request): Exclude<Answer, { kind: "unavailable" }> {
    const answer = this.world.host.send(request);
    return answer.kind === "unavailable" ? this.stop("declined", answer.message) : answer;
  }

  notice(guess: Guess): void {
    this.world.observer.onNotice(guess, { definition: this.atIn, span: this.at });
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
    const definition = this.world.find(kind, name) ?? this.stop("declined", `No ${kind} is named \`${name}\`.`);
    this.failIfDisabled(definition);
    return definition;
  }

  failIfDisabled({ isDisabled, name }: Definition): void {
    if (isDisabled) this.fail(`\`${name.text}\` is disabled.`);
  }

  stop(kind: Failure["kind"], message: string): never {
    throw new RunError(this.failure(kind, message));
  }

  failure(kind: Failure["kind"], message: string): Failure {
    return { kind, message, definition: this.atIn, span: this.at };
  }

  /** The failure for an error that ended this run. Any other error is our bug, and is thrown again. */
  failureFrom(error: unknown): Failure {
    if (error instanceof RunError) return error.failure;
    if (error instanceof RangeError) return this.failure("runaway", `A value grew too large (${error.message}).`);
    throw error;
  }

  /** Tells the observer of a failure, and publishes an action's as a broker does. */
  report(failure: Failure): void {
    const { world, definition, message } = this;
    world.observer.onFailure(failure);
    if (definition.kind !== "action" || failure.kind === "python") return;
    const action = definition.name.text;
    const timestamp = new Date(world.host.now()).toISOString();
    const trigger = { topic: message?.topic, clientId: message?.clientId };
    // A run of its own, so that the error goes out at once, whatever becomes of this run's writes.
    const run = new Run(world, definition, message);
    run.publish(
      run.slotFor(errorTopicOf(action)),
      JSON.stringify({ timestamp, action, error: failure.message, trigger }),
      true,
    );
    for (const write of run.writes) world.send(write);
  }

  private chain(): Definition[] {
    return [...(this.caller?.chain() ?? []), this.definition];
  }
}
