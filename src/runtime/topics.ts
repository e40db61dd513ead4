// The last value of every topic, and who listens to it.
import { matchesFilter } from "../base/topic-filter.js";
import type { Message } from "./host.js";
import type { Definition } from "../syntax/tree/tree.js";
import { FilterIndex } from "./filter-index.js";
import type { Payload } from "./values/value.js";

/** A message on its way to the definitions that listen, and the chain of messages that led to it. */
export interface Delivery extends Message {
  readonly slot: Slot;
  /** Undefined for a client's message. */
  readonly from: Definition | undefined;
  readonly cause: Delivery | undefined;
  readonly depth: number;
  readonly clientId: string | undefined;
}

interface Listener {
  readonly filter: string;
  /** Lower ranks hear a message first. */
  readonly rank: number;
  readonly hear: (message: Delivery, matches: readonly string[]) => void;
}

export interface Slot {
  readonly topic: string;
  value: Payload | undefined;
  isRetained: boolean;
  /** The number of the run that wrote it last. */
  writer: number;
  levels: readonly string[] | undefined;
  audience: readonly { readonly item: Listener; readonly matches: readonly string[] }[];
  /** The `edition` of the listeners for which `audience` holds. */
  edition: number;
}

/** The embedded MQTT server carries no deeper topic. */
const MOST_LEVELS = 100;

export class Topics {
  private readonly slots = new Map<string, Slot>();
  private readonly listeners = new FilterIndex<Listener>();
  private edition = 1;

  find(topic: string): Slot | undefined {
    return this.slots.get(topic);
  }

  /** `topic` must hold no wildcard. */
  slotOf(topic: string): Slot {
    let slot = this.slots.get(topic);
    if (!slot) {
      slot = detachedSlot(topic);
      this.slots.set(topic, slot);
    }
    return slot;
  }

  valuesMatching(filter: string): Payload[] {
    return [...this.slots.values()].flatMap(({ topic, value }) =>
      value !== undefined && matchesFilter(filter, topic) ? [value] : [],
    );
  }

  /** Returns a function that ends the listening. */
  listen(listener: Listener): () => void {
    this.listeners.add(listener);
    this.edition++;
    return () => {
      this.listeners.delete(listener);
      this.edition++;
    };
  }

  audienceOf(slot: Slot): Slot["audience"] {
    if (slot.edition !== this.edition) {
      slot.audience = this.listeners.find(slot.topic).sort((a, b) => a.item.rank - b.item.rank);
      slot.edition = this.edition;
    }
    return slot.audience;
  }

  isHeard(topic: string): boolean {
    return this.listeners.find(topic).length > 0;
  }
}

/** A slot that is not remembered. */
export function detachedSlot(topic: string): Slot {
  return { topic, value: undefined, isRetained: false, writer: 0, levels: undefined, audience: [], edition: 0 };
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
  return topic.split("/").length > MOST_LEVELS ? `it has more than ${MOST_LEVELS} levels` : undefined;
}

/** Where a broker publishes the latest error of an action. */
export function errorTopicOf(action: string): string {
  return `$SYS/Coreflux/Actions/${action}/Error`;
}

/** A trace leaves these topics out, since it shows the failure itself, with its line. */
export function isErrorTopic(topic: string): boolean {
  return topic.startsWith("$SYS/") && matchesFilter(errorTopicOf("+"), topic);
}
