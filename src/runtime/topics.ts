// The last value of every topic, and who subscribes to it.
import { matchesFilter } from "../base/topic-filter.js";
import type { PublishedMessage } from "./host.js";
import { FilterIndex } from "./filter-index.js";
import type { Payload } from "./values/value.js";

/** A message on its way to the definitions that subscribe to it, and the chain of messages that led to it. */
export interface Delivery extends PublishedMessage {
  readonly slot: TopicSlot;
  readonly cause: Delivery | undefined;
  readonly depth: number;
  readonly clientId: string | undefined;
}

interface Subscriber {
  readonly filter: string;
  /** Lower ranks get a message first. */
  readonly rank: number;
  readonly receive: (message: Delivery, matches: readonly string[]) => void;
}

/** All that is stored for one topic. A message carries its slot, which saves looking the topic up again. */
export interface TopicSlot {
  readonly topic: string;
  value: Payload | undefined;
  isRetained: boolean;
  /** The number of the run that wrote it last. */
  writer: number;
  /** The topic split at `/`, once something has asked. */
  levels: readonly string[] | undefined;
  subscribers: readonly { readonly item: Subscriber; readonly matches: readonly string[] }[];
  /** `subscribers` is a cache, valid while this equals the revision of `Topics`. */
  revision: number;
}

/** The embedded MQTT server carries no deeper topic. */
const MAX_LEVELS = 100;

export class Topics {
  private readonly slots = new Map<string, TopicSlot>();
  private readonly subscribers = new FilterIndex<Subscriber>();
  /** Goes up with every change of the subscribers. */
  private revision = 1;

  find(topic: string): TopicSlot | undefined {
    return this.slots.get(topic);
  }

  /** `topic` must hold no wildcard. */
  slotOf(topic: string): TopicSlot {
    let slot = this.slots.get(topic);
    if (!slot) {
      slot = detachedSlot(topic);
      this.slots.set(topic, slot);
    }
    return slot;
  }

  /** For `SUM OF TOPIC` and its like, which never see a topic that starts with `$`. */
  valuesMatching(filter: string): Payload[] {
    return [...this.slots.values()].flatMap(({ topic, value }) =>
      value !== undefined && !topic.startsWith("$") && matchesFilter(filter, topic) ? [value] : [],
    );
  }

  /** Returns a function that unsubscribes. */
  subscribe(subscriber: Subscriber): () => void {
    this.subscribers.add(subscriber);
    this.revision++;
    return () => {
      this.subscribers.delete(subscriber);
      this.revision++;
    };
  }

  subscribersOf(slot: TopicSlot): TopicSlot["subscribers"] {
    if (slot.revision !== this.revision) {
      slot.subscribers = this.subscribers.find(slot.topic).sort((a, b) => a.item.rank - b.item.rank);
      slot.revision = this.revision;
    }
    return slot.subscribers;
  }

  hasSubscriber(topic: string): boolean {
    return this.subscribers.find(topic).length > 0;
  }
}

/** An empty slot that belongs to no `Topics`. */
export function detachedSlot(topic: string): TopicSlot {
  return { topic, value: undefined, isRetained: false, writer: 0, levels: undefined, subscribers: [], revision: 0 };
}

/** `topic`, with each level that is just `+` replaced by the next of `matches`, while they last. */
export function fillWildcards(topic: string, matches: readonly string[]): string {
  let next = 0;
  return topic.replace(/(?<=^|\/)\+(?=\/|$)/g, () => matches[next++] ?? "+");
}

/** Why nothing can be published on `topic`, if so. */
export function topicFault(topic: string): string | undefined {
  if (topic === "") return "it is empty";
  if (/[+#]/.test(topic)) return "it holds a wildcard";
  if (topic.includes("\0")) return "it holds a null character";
  if (Buffer.byteLength(topic) > 0xffff) return "it is longer than 65,535 bytes";
  return topic.split("/").length > MAX_LEVELS ? `it has more than ${MAX_LEVELS} levels` : undefined;
}

/** Where a broker publishes the latest error of an action. */
export function errorTopicOf(action: string): string {
  return `$SYS/Coreflux/Actions/${action}/Error`;
}

/** A trace leaves these topics out, since it shows the failure itself, with its line. */
export function isErrorTopic(topic: string): boolean {
  return topic.startsWith("$SYS/") && matchesFilter(errorTopicOf("+"), topic);
}
