// Collects what a broker publishes about itself under `$SYS`. It lags behind the broker: a source topic shows the old
// text until the next cycle, and stays retained after a remove.
import type { DefinitionKind } from "../../base/kinds.js";
import { oneLine } from "../../base/text.js";
import { jsonOrNothing } from "../../source/data/json-text.js";
import type { MqttMessage } from "../connect/connection.js";
import { itemKeyOf } from "../protocol/item.js";
import { asArray, textField } from "../protocol/lenient-json.js";
import { actionErrorTopic, routeStatusTopic, SOURCE_PREFIXES, THEME_PREFIX, TOPICS } from "../protocol/topics.js";

/** The latest message on a definition's source topic, which this folder calls a copy. */
export interface PublishedSource {
  readonly kind: DefinitionKind;
  readonly name: string;
  /** Undefined for a theme, which is published compiled. */
  readonly source?: string;
  /** The mirror's `clock` when it arrived. */
  readonly time: number;
  /**
   * It proves that the definition exists now: it had no retain flag, and came too long after subscribing to be a stored
   * message whose flag the server left off.
   */
  readonly isLive: boolean;
  /**
   * It is not the topic's stored message. That is weaker than `isLive`, but enough if a listing confirms that the item
   * exists.
   */
  readonly isRepublished: boolean;
}

const KIND_BY_PREFIX = new Map<string, DefinitionKind>([
  ...Object.entries(SOURCE_PREFIXES).flatMap(([kind, prefixes]) =>
    prefixes.map((prefix): [string, DefinitionKind] => [prefix, kind as DefinitionKind]),
  ),
  [THEME_PREFIX, "theme"],
]);

export const SOURCE_FILTERS = [...[...KIND_BY_PREFIX.keys()].map((prefix) => `${prefix}+`), TOPICS.pythonScripts];

export const FACT_FILTERS = [
  TOPICS.version,
  TOPICS.license,
  TOPICS.ownership,
  TOPICS.clusterRole,
  actionErrorTopic("+"),
  routeStatusTopic("+"),
];

export class StateMirror {
  /** The latest source of each definition, by `itemKeyOf`. */
  readonly copies = new Map<string, PublishedSource>();
  /** The last payload of every other topic. */
  readonly payloads = new Map<string, { readonly payload: string; readonly time: number }>();
  /**
   * A logical clock that counts messages. All times in this class are values of it, so no two machines' clocks are
   * compared.
   */
  clock = 0;
  /** When the broker was last seen to publish its state anew. */
  republishedAt = 0;
  /** When the present connection began. */
  restartedAt = 0;
  /** When a source last arrived with `isLive`. */
  liveAt = 0;
  /** Called for each source that arrives, with the one that it replaces. */
  onCopy: ((itemKey: string, copy: PublishedSource, previous: PublishedSource | undefined) => void) | undefined;
  /** Called for each reply to a command, whichever client sent that. */
  onReply: ((payload: string) => void) | undefined;
  readonly #topicsSeen = new Set<string>();
  readonly #topicsPassedOn = new Set<string>();

  /** Forgets the sources. Call it on a new connection, which receives the retained messages again. */
  restart(): void {
    this.restartedAt = this.clock === 0 ? 0 : ++this.clock;
    this.copies.clear();
    this.#topicsSeen.clear();
    this.#topicsPassedOn.clear();
  }

  take({ topic, payload, isRetained }: MqttMessage, isLate: boolean): void {
    if (topic === TOPICS.output) {
      if (!isRetained) this.onReply?.(payload.toString());
      return;
    }
    // A server may deliver a topic's retained message after a newer one, which must not be overwritten.
    if (isRetained && this.#topicsPassedOn.has(topic)) return;
    if (!isRetained) this.#topicsPassedOn.add(topic);
    const time = ++this.clock;
    const text = payload.toString();
    const cut = topic.lastIndexOf("/") + 1;
    const kind = KIND_BY_PREFIX.get(topic.slice(0, cut));
    const isLive = isLate && !isRetained;
    // Broker 2.21 does not retain rules, so even the first message of a rule is a republication.
    const isRepublished = isLive || this.#topicsSeen.has(topic) || (kind === "rule" && !isRetained);
    this.#topicsSeen.add(topic);

    if (kind === undefined) {
      this.payloads.set(topic, { payload: text, time });
      if (topic === TOPICS.pythonScripts) this.#takeScripts(text, { time, isLive, isRepublished });
      if (topic === TOPICS.version && isRepublished) this.republishedAt = time;
      return;
    }
    const name = oneLine(topic.slice(cut));
    if (text === "") this.copies.delete(itemKeyOf({ kind, name }));
    else if (kind === "theme") this.#put({ kind, name, time, isLive, isRepublished });
    else if (/^\s*DEFINE\s/m.test(text)) {
      const spelled = kind === "panel" && /^\s*DEFINE\s+VISU\b/.test(text) ? "visu" : kind;
      this.#put({ kind: spelled, name, source: text, time, isLive, isRepublished });
    }
  }

  #takeScripts(payload: string, arrival: Pick<PublishedSource, "time" | "isLive" | "isRepublished">): void {
    for (const script of asArray(jsonOrNothing(payload))) {
      const [name, source] = [textField(script, "ScriptName"), textField(script, "Code")];
      if (name !== undefined) this.#put({ kind: "python", name: oneLine(name), source, ...arrival });
    }
    for (const [itemKey, { kind, time }] of this.copies) {
      if (kind === "python" && time !== arrival.time) this.copies.delete(itemKey);
    }
  }

  #put(copy: PublishedSource): void {
    const itemKey = itemKeyOf(copy);
    const previous = this.copies.get(itemKey);
    this.copies.set(itemKey, copy);
    if (copy.isRepublished) this.republishedAt = copy.time;
    if (copy.isLive) this.liveAt = copy.time;
    this.onCopy?.(itemKey, copy, previous);
  }
}
