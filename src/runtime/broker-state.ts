// What all runs share: the definitions, the topics, the timers, and the messages that wait to be delivered.
import { keyOf } from "../base/kinds.js";
import { brokerDoes, type BehaviourName } from "../language/broker-versions.js";
import type { Definition, DefinitionOf } from "../syntax/tree/tree.js";
import type { Host, TopicMessage, Observer } from "./host.js";
import { Timers } from "./timers.js";
import { Topics, type Delivery } from "./topics.js";
import type { LotValue } from "./values/value.js";

export class BrokerState {
  readonly host: Host;
  readonly observer: Observer;
  readonly topics = new Topics();
  readonly timers = new Timers();
  readonly definitions = new Map<string, Definition>();
  /** The last value of each field, by model and then by instance. */
  readonly instances = new WeakMap<Definition, Map<string, Map<string, LotValue>>>();
  /** Whether the user with no name may publish there. */
  mayPublish: (topic: string) => boolean = () => true;
  runCount = 0;
  queue: Delivery[] = [];

  private version: string | undefined;
  private readonly behaviours = new Map<BehaviourName, boolean | undefined>();

  constructor(host: Host) {
    this.host = host;
    this.observer = host.observer;
  }

  setVersion(version: string | undefined): void {
    this.version = version;
    this.behaviours.clear();
  }

  /** Whether the broker version that is run behaves so. Undefined if that is not known. */
  does(name: BehaviourName): boolean | undefined {
    if (!this.behaviours.has(name)) this.behaviours.set(name, brokerDoes(name, this.version));
    return this.behaviours.get(name);
  }

  find<Kind extends Definition["kind"]>(kind: Kind, name: string): DefinitionOf<Kind> | undefined {
    return this.definitions.get(keyOf({ kind, name })) as DefinitionOf<Kind> | undefined;
  }

  /** A client's message, not yet stored or queued. */
  deliveryOf(
    { topic, payload, retain, qos }: TopicMessage,
    clientId?: string,
    slot = this.topics.slotOf(topic),
  ): Delivery {
    return {
      topic,
      payload,
      retain,
      qos,
      slot,
      from: undefined,
      span: undefined,
      cause: undefined,
      depth: 0,
      clientId,
    };
  }

  /** Stores and queues a client's message. */
  accept(delivery: Delivery): void {
    const { slot, payload, retain } = delivery;
    slot.value = payload;
    if (retain) slot.isRetained = payload.length > 0;
    this.queue.push(delivery);
  }

  /** Lets out a message that a run has published. */
  send(write: Delivery): void {
    this.observer.onPublish(write);
    if (this.topics.subscribersOf(write.slot).length > 0) this.queue.push(write);
  }
}

export function keyOfDefinition({ kind, name }: Definition): string {
  return keyOf({ kind, name: name.text });
}
