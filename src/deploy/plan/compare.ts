// Compares one item with what the broker shows, and with what the history says was last sent.
import { itemKeyOf, type BrokerItem } from "../../broker/protocol/item.js";
import type { DeployedItem, Snapshot } from "../../broker/protocol/snapshot.js";
import type { LastSent } from "../history/last-sent.js";
import type { Change, DesiredItem, PreviousState } from "./change.js";
import { showsSource } from "./rewording.js";
import { isAsLastSent, type SentItem } from "./sent-item.js";
import { hasMaskedCredential, isSameSource } from "./sources.js";

/** The change that makes the broker hold `wanted`; undefined if it does already. */
export function changeTo(wanted: DesiredItem, snapshot: Snapshot, lastSent: LastSent): Change | undefined {
  const { kind, name, source: after, origin } = wanted;
  const held = snapshot.held.get(itemKeyOf(wanted));
  const sent = lastSent.get(itemKeyOf(wanted));
  const write = { kind, name, after, origin, owner: held?.owner };
  const before = beforeOf(held, sent);
  const isAsSent = sent?.isOutcomeUnknown !== true && isSameSource(kind, sent?.source, after);

  if (!held) {
    if (!snapshot.hidden.has(kind)) {
      // The broker has shown no item of this kind at all, so it may still hold the one that was sent.
      if (sent && !snapshot.complete.has(kind)) return { op: "update", ...write, before };
      return { op: "create", ...write, isDrifted: sent && !sent.isOutcomeUnknown };
    }
    // Broker 1.x may publish no list of scripts simply because it has none.
    const isUnverified = kind === "python" ? isAsSent : !sent;
    if (!sent && kind !== "env") return { op: "create", ...write, isUnverified };
    if (isAsSent && kind !== "python") return undefined;
    return { op: "update", ...write, before, isUnverified };
  }
  if (kind === "secret") return undefined;
  if (held.isUnconfirmed) return { op: "update", ...write, before };
  if (held.source === undefined) {
    if (isAsSent && (kind === "env" || !snapshot.readable.has(kind))) return undefined;
    return { op: "update", ...write, before, isUnverified: isAsSent || !sent, isDrifted: sent?.isForeign };
  }
  if (isSameSource(kind, held.source, after) || isSameSource(kind, before.source, after)) return undefined;
  const isUnverified = before.source === undefined && showsSource(kind, held.source, after);
  return { op: "update", ...write, before, isUnverified, isDrifted: isDrifted(held, sent) };
}

/** The change that removes `item`. It need not be in the snapshot, since a broker may hold items that it does not show. */
export function removalOf(item: BrokerItem, snapshot: Snapshot, lastSent: LastSent): Change {
  const held = snapshot.held.get(itemKeyOf(item));
  const sent = lastSent.get(itemKeyOf(item));
  const before = beforeOf(held, sent);
  const kind = held?.source === undefined ? item.kind : held.kind;
  return { op: "remove", kind, name: item.name, before, owner: held?.owner, isDrifted: held && isDrifted(held, sent) };
}

export function beforeOf(held: DeployedItem | undefined, sent: SentItem | undefined): PreviousState {
  if (!held) return previousState(sent?.source, true);
  const { kind, source: shown, isUnconfirmed } = held;
  const isReworded = !isSameSource(kind, shown, sent?.source) && isAsLastSent(held, sent);
  return previousState(shown === undefined || isReworded ? sent?.source : shown, isUnconfirmed);
}

function previousState(text: string | undefined, isUncertain: boolean | undefined): PreviousState {
  return hasMaskedCredential(text ?? "") ? { shown: text, isUncertain } : { source: text, isUncertain };
}

function isDrifted({ kind, source }: DeployedItem, sent: SentItem | undefined): boolean {
  if (!sent || source === undefined) return sent?.isForeign === true;
  return ![sent.source, ...(sent.otherSources ?? [])].some((ours) => showsSource(kind, source, ours));
}
