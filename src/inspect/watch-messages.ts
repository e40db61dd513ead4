// Follows a topic filter, or all the topics of a route. It sends no command, so any user may do it.
import { isUtf8 } from "node:buffer";
import type { ChalkInstance } from "chalk";
import { mentionsCredential } from "../base/credential-names.js";
import { LotError } from "../base/errors.js";
import { MASK, maskSecrets } from "../base/secrets.js";
import { oneLine } from "../base/text.js";
import { isTopicFilter, matchesFilter } from "../base/topic-filter.js";
import type { BrokerAddress } from "../broker/connect/address.js";
import { Connection, type MqttMessage } from "../broker/connect/connection.js";
import { routeStatusTopic, SOURCE_PREFIXES } from "../broker/protocol/topics.js";
import { definitionIn } from "../deploy/plan/sources.js";
import { isLiteral } from "../project/topics/pattern.js";
import { routeSitesOf } from "../project/topics/route-uses.js";
import { topicUse } from "../project/topics/topic-use.js";

export interface ReceivedMessage {
  readonly time: string;
  readonly topic: string;
  /** With what looks like a credential masked; in Base64 if `encoding` says so. */
  readonly payload: string;
  readonly encoding?: "base64";
  readonly retained: boolean;
}

export interface MessageWatchOptions {
  readonly timeoutMs: number;
  readonly forMs?: number;
  readonly signal: AbortSignal;
  /** The project's text for the route of that name, for a user who may not read the broker's. */
  readonly localRoute?: string;
  readonly onSubscribed: (filters: readonly string[]) => void;
  readonly onMessage: (message: ReceivedMessage) => void;
}

export function checkFilter(filter: string): void {
  if (isTopicFilter(filter)) return;
  throw new LotError("usage", `\`${filter}\` is not a topic filter.`, {
    hint: "+ stands for one whole level, and # for all the rest, as in sensors/+/raw or alerts/#.",
  });
}

/**
 * Prints through `options` until the time is up or the signal aborts. A `subject` of one word may be a topic or a
 * route, and is followed as both.
 */
export async function watchMessages(
  address: BrokerAddress,
  subject: string,
  options: MessageWatchOptions,
): Promise<void> {
  const { timeoutMs, forMs = Infinity, signal, localRoute } = options;
  const sourceTopic = /^\w+$/.test(subject) ? `${SOURCE_PREFIXES.route[0]}${subject}` : undefined;
  const connection = await Connection.open(address, timeoutMs, signal);
  const followed = new Set<string>();
  const follow = async (filters: readonly string[]): Promise<void> => {
    const fresh = withoutOverlap([...followed, ...filters]).filter((filter) => !followed.has(filter));
    if (fresh.length === 0) return;
    for (const filter of fresh) followed.add(filter);
    const refused = await connection.subscribe(fresh);
    if (!refused || refused.length === followed.size) throw refusedSubscription(address.url, refused);
    options.onSubscribed(fresh.filter((filter) => !refused.includes(filter)));
  };

  const heard: { source?: string; followed?: string } = {};
  connection.listen((message) => {
    if (message.topic === sourceTopic) heard.source = message.payload.toString();
    else options.onMessage(receivedMessageOf(message));
  });
  try {
    await follow(localRoute === undefined ? [subject] : filtersOfRoute(subject, localRoute));
    if (sourceTopic !== undefined) await connection.subscribe([sourceTopic]);
    const end = performance.now() + forMs;
    while (connection.isOpen && !signal.aborted && performance.now() < end) {
      await connection.until(() => heard.source !== heard.followed, end - performance.now(), signal);
      if (heard.source === heard.followed) continue;
      heard.followed = heard.source;
      await follow(filtersOfRoute(subject, heard.source));
    }
    if (!connection.isOpen) throw new LotError("unreachable", `The connection to ${address.url} was lost.`);
  } finally {
    connection.close();
  }
}

/** `refused` is undefined if the broker did not answer. */
export function refusedSubscription(url: string, refused: readonly string[] | undefined, outcome = ""): LotError {
  if (!refused) return new LotError("unreachable", `${url} did not answer the subscription.${outcome}`);
  return new LotError("unreachable", `${url} refused the subscription to ${refused.join(", ")}.${outcome}`, {
    hint: "An access rule keeps this user from it. Try another with --username.",
  });
}

export function receivedMessageOf({ topic, payload, isRetained }: MqttMessage): ReceivedMessage {
  return { time: new Date().toISOString(), topic, ...shown(payload), retained: isRetained };
}

function filtersOfRoute(name: string, source: string | undefined): string[] {
  const route = definitionIn({ kind: "route", name, source });
  const patterns = (route?.kind === "route" ? routeSitesOf(route) : []).map((site) => topicUse(site).pattern);
  const filters = patterns
    .filter((pattern) => pattern.some(isLiteral))
    .map((pattern) => pattern.map((level) => level ?? "+").join("/"));
  return [...filters, routeStatusTopic(name)];
}

/** Drops the filters that another one covers, since a broker may deliver a message once for each matching subscription. */
function withoutOverlap(filters: readonly string[]): string[] {
  const wide = filters.filter((filter) => /[+#]/.test(filter));
  const isCovered = (filter: string): boolean =>
    wide.some(
      (other) => other !== filter && matchesFilter(other, filter) && (other.endsWith("#") || !filter.endsWith("#")),
    );
  return [...new Set(filters)].filter((filter) => !isCovered(filter));
}

function shown(payload: Buffer): Pick<ReceivedMessage, "payload" | "encoding"> {
  if (!isUtf8(payload)) return { payload: payload.toString("base64"), encoding: "base64" };
  const text = maskSecrets(payload.toString());
  const [, command = "", store = "", name = ""] = /^(--?set-?(secret|env)\s+([^=\s]*)=)\S/i.exec(text) ?? [];
  if (store.toLowerCase() !== "secret" && !mentionsCredential(name)) return { payload: text };
  return { payload: command + text.slice(command.length).replace(/^(?:"[^"]*"|\S+)/, MASK) };
}

export function renderMessage(
  { time, topic, payload, encoding, retained }: ReceivedMessage,
  style: ChalkInstance,
): string {
  const marks = [retained && " (retained)", encoding && ` (${encoding})`].filter(Boolean).join("");
  return `${style.dim(time.slice(11, 23))} ${style.cyan(oneLine(topic))} ${oneLine(payload)}${style.dim(marks)}`;
}
