// Runs LoT: our reading of it, not the vendor's engine. It touches no clock, file or network; its host does that.
// Each method returns only when all that it set off has run.
import { matchesFilter, wildcardMatches } from "../base/topic-filter.js";
import { isUserPriority } from "../language/access/built-in-rules.js";
import type { AccessVerdict } from "../language/access/rule-set.js";
import type { Tag } from "../project/routes/tags.js";
import { settingOf, textOf } from "../syntax/tree/settings.js";
import type { AccessRule, Action, Definition, Route, Trigger } from "../syntax/tree/tree.js";
import { passesPayloadRules, runAccessRules, type ClientRequest } from "./access.js";
import { Attachment } from "./attachment.js";
import { argumentFault } from "./compile/statements/action.js";
import { compileAction } from "./compile/statements/statement.js";
import { drainQueue, perform, type RunBody } from "./dispatch.js";
import type { Client, Host, TopicMessage } from "./host.js";
import { attachRoute } from "./routes/attach.js";
import { publishReading, type TagReading } from "./routes/tags.js";
import type { Delivery } from "./topics.js";
import { attachAction, attachModel, compiledTriggersOf } from "./triggers.js";
import type { Payload, LotValue } from "./values/value.js";
import { keyOfDefinition, BrokerState } from "./broker-state.js";

const NAMELESS_CLIENT: Client = { user: "", clientId: "" };

export class Runtime {
  private readonly broker: BrokerState;
  private readonly attachments = new Map<Definition, { readonly attachment: Attachment; readonly rank: number }>();
  private readonly lastReadings = new WeakMap<Tag, TagReading | undefined>();
  private rules: AccessRule[] = [];
  private added = 0;

  /** Without a `brokerVersion` it runs as the vendor documents 2.22. */
  constructor(host: Host, brokerVersion?: string) {
    this.broker = new BrokerState(host);
    this.broker.setVersion(brokerVersion);
    this.broker.mayPublish = (topic) =>
      this.rules.length === 0 || this.decide({ client: NAMELESS_CLIENT, operation: "Publish", topic }).isAllowed;
  }

  setBrokerVersion(version: string | undefined): void {
    this.broker.setVersion(version);
  }

  /** Adds definitions, in the place of any of the same kind and name, and then runs their `ON START`. A Thing does nothing: load its children. */
  load(definitions: readonly Definition[]): void {
    for (const definition of definitions) {
      this.detach(definition.kind, definition.name.text);
      this.broker.definitions.set(keyOfDefinition(definition), definition);
    }
    if (definitions.some(({ kind }) => kind === "model")) this.reattachChildModels();
    for (const definition of definitions) this.attach(definition, rankOf(definition, ++this.added));
    this.rules.push(...definitions.filter((definition) => definition.kind === "rule"));
    this.runTriggered(definitions, "start", ({ kind }) => kind === "start");
  }

  remove(kind: Definition["kind"], name: string): void {
    this.detach(kind, name);
    if (kind === "model") this.reattachChildModels();
  }

  /** Gives a topic a retained value from before the definitions were loaded, which starts nothing. */
  seedTopic(topic: string, payload: Payload): void {
    Object.assign(this.broker.topics.slotOf(topic), { value: payload, isRetained: true });
  }

  /** Takes a client's message, whose topic must hold no wildcard. Returns false if a payload rule drops it. */
  receive(message: TopicMessage, client?: Client): boolean {
    const delivery = this.broker.deliveryOf(message, client?.clientId);
    const isAccepted = this.rules.length === 0 || passesPayloadRules(this.rules, delivery, client, this.broker);
    if (isAccepted) this.broker.accept(delivery);
    drainQueue(this.broker);
    return isAccepted;
  }

  /** What `GET TOPIC` would read. */
  lastValue(topic: string): Payload | undefined {
    return this.broker.topics.find(topic)?.value;
  }

  hasSubscriber(topic: string): boolean {
    return this.broker.topics.hasSubscriber(topic);
  }

  clientEvent(event: "connect" | "disconnect" | "subscribe", client: Client): void {
    const filter = client.subscription?.filter ?? "";
    const isStartedBy = (trigger: Trigger): boolean =>
      trigger.kind === event &&
      (trigger.kind !== "subscribe" || !trigger.filter || matchesFilter(trigger.filter.text, filter));
    this.runTriggered([...this.attachments.keys()], `${event} of ${client.clientId}`, isStartedBy, client);
  }

  stop(): void {
    this.runTriggered([...this.attachments.keys()], "stop", ({ kind }) => kind === "stop");
  }

  /** When the next timer is due, by the host's clock. */
  nextDue(): number | undefined {
    return this.broker.timers.nextDue();
  }

  fireNextTimer(): void {
    this.broker.timers.fireNext(this.broker.host.now());
    drainQueue(this.broker);
  }

  decide(request: ClientRequest): AccessVerdict {
    return runAccessRules(this.rules, request, this.broker);
  }

  /** Runs an action by name. Returns its outputs, or undefined after a failure. */
  call(action: Action, args: ReadonlyMap<string, LotValue>): LotValue[] | undefined {
    let outputs: LotValue[] | undefined;
    this.runNow(action, "call", (run) => {
      const fault = argumentFault(action, [...args.keys()]);
      outputs = fault === undefined ? compileAction(action).call(args, run) : run.fail(fault);
    });
    return outputs;
  }

  /** Runs one action as if `message` had started it. Returns whether it ended with no failure. */
  play(action: Action, message: TopicMessage): boolean {
    const delivery = this.broker.deliveryOf(message);
    for (const { trigger, body } of compiledTriggersOf(action)) {
      const matches = "filter" in trigger && trigger.filter && wildcardMatches(trigger.filter.text, message.topic);
      if (matches) return this.runNow(action, delivery, body, matches);
    }
    return this.runNow(action, delivery, (run) =>
      run.fail(`\`${message.topic}\` does not match the action's trigger.`),
    );
  }

  /** Takes a device's raw value for a tag, as one poll would. */
  takeReading(route: Route, tag: Tag, raw: TagReading): void {
    this.runNow(route, `reading of ${tag.name}`, (run) =>
      this.lastReadings.set(tag, publishReading(tag, raw, this.lastReadings.get(tag), run)),
    );
  }

  /** Runs a definition that no trigger started, and all that this sets off. Returns whether its own run ended well. */
  private runNow(
    definition: Definition,
    cause: Delivery | string,
    body: RunBody,
    matches?: readonly string[],
  ): boolean {
    const unlessDisabled: RunBody = (run) => {
      run.failIfDisabled(definition);
      body(run);
    };
    const failure = perform(this.broker, definition, unlessDisabled, cause, matches);
    drainQueue(this.broker);
    return !failure;
  }

  private runTriggered(
    definitions: readonly Definition[],
    cause: string,
    isStartedBy: (trigger: Trigger) => boolean,
    client?: Client,
  ): void {
    for (const action of definitions) {
      if (action.kind !== "action" || action.isDisabled) continue;
      for (const { trigger, body } of compiledTriggersOf(action)) {
        if (isStartedBy(trigger)) perform(this.broker, action, body, cause, [], client);
      }
    }
    drainQueue(this.broker);
  }

  private attach(definition: Definition, rank: number): void {
    const attachment = new Attachment(this.broker, definition, rank);
    this.attachments.set(definition, { attachment, rank });
    try {
      attachDefinition(definition, attachment);
    } catch (error) {
      attachment.run.report(attachment.run.failureFrom(error));
    }
  }

  private detach(kind: Definition["kind"], name: string): void {
    const definition = this.broker.find(kind, name);
    if (!definition) return;
    this.attachments.get(definition)?.attachment.dispose();
    this.attachments.delete(definition);
    this.broker.definitions.delete(keyOfDefinition(definition));
    this.rules = this.rules.filter((rule) => rule !== definition);
  }

  /** A child's triggers may be its parent's. */
  private reattachChildModels(): void {
    for (const [definition, { attachment, rank }] of this.attachments) {
      if (definition.kind !== "model" || !definition.parent) continue;
      attachment.dispose();
      this.attach(definition, rank);
    }
  }
}

function attachDefinition(definition: Definition, attachment: Attachment): void {
  if (definition.isDisabled) attachment.run.notice("disabled");
  else if (definition.kind === "action") attachAction(definition, attachment);
  else if (definition.kind === "model") attachModel(definition, attachment);
  else if (definition.kind === "route") attachRoute(definition, attachment);
  else if (definition.kind === "rule") {
    if (!isUserPriority(definition.priority.value)) attachment.run.notice("refused-priority");
  } else if (definition.kind === "agent") {
    const topic = textOf(settingOf(definition, "INTERACTION_TOPIC")?.value);
    if (topic !== undefined) attachment.onMessage(topic, (run) => run.decline(`the agent \`${definition.name.text}\``));
  }
}

/** Among the subscribers of one message, lower ranks go first: models, then actions, then routes, each in order of definition. */
function rankOf({ kind }: Definition, order: number): number {
  return (kind === "model" ? 0 : kind === "action" ? 1e12 : 2e12) + order;
}
