// `lot publish`: one message to a broker, and what is published in answer.
import { LotError } from "../base/errors.js";
import { matchesFilter } from "../base/topic-filter.js";
import { isLoopback, type BrokerAddress } from "../broker/connect/address.js";
import type { Connection, OutgoingMessage } from "../broker/connect/connection.js";
import { SANDBOX_TOPIC } from "../broker/protocol/topics.js";
import { disjointFilters } from "./topic-filters.js";
import { receivedMessageOf, refusedSubscription, type ReceivedMessage } from "./watch-messages.js";

export interface AnswerWatch {
  readonly filters: readonly string[];
  readonly forMs: number;
  readonly signal: AbortSignal;
  readonly onSent: () => void;
  readonly onMessage: (message: ReceivedMessage) => void;
}

/** How long the sandbox's retained mark may follow the acknowledgement of the subscription. */
const MARK_WAIT_MS = 300;

/** Whether the broker is `lot sandbox` on this machine, where no message can move anything. */
export async function isSandbox(connection: Connection, address: BrokerAddress): Promise<boolean> {
  if (!isLoopback(address)) return false;
  let isMarked = false;
  const stop = connection.listen(({ topic, isRetained }) => (isMarked ||= topic === SANDBOX_TOPIC && isRetained));
  await connection.subscribe([SANDBOX_TOPIC]);
  await connection.until(() => isMarked, MARK_WAIT_MS);
  stop();
  return isMarked;
}

export async function publishAndWatch(
  connection: Connection,
  { url }: BrokerAddress,
  message: OutgoingMessage,
  { filters, forMs, signal, onSent, onMessage }: AnswerWatch,
): Promise<void> {
  connection.listen((heard) => {
    if (!heard.isRetained && filters.some((filter) => matchesFilter(filter, heard.topic)))
      onMessage(receivedMessageOf(heard));
  });
  const refused = filters.length > 0 ? await connection.subscribe(disjointFilters(filters)) : [];
  if (refused?.length !== 0) throw refusedSubscription(url, refused, " Nothing was sent.");
  signal.throwIfAborted();
  if (!(await connection.deliver(message))) {
    throw new LotError("unreachable", `${url} did not acknowledge the message, so it may or may not have arrived.`, {
      hint: "A broker may close the connection of a user whom an access rule keeps from the topic.",
    });
  }
  onSent();
  if (filters.length === 0) return;
  await connection.until(() => false, forMs, signal);
  if (!connection.isOpen)
    throw new LotError("unreachable", `The message was sent, and then the connection to ${url} was lost.`);
}
