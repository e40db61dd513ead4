// One item against what the broker shows of it, and what the history says was last sent.
import { slotOf, type Item } from "../../broker/protocol/item.js";
import type { Held, Snapshot } from "../../broker/state/take-snapshot.js";
import type { Before, Change, Wanted } from "./change.js";
import type { Ledger, Sent } from "../history/last-sent.js";
import { hasMaskedCredential, isSameSource, showsSource } from "./sources.js";

/** Undefined if the broker holds `wanted` already. */
export function changeTo(wanted: Wanted, snapshot: Snapshot, ledger: Ledger): Change | undefined {
  const { kind, name, source: after, origin } = wanted;
  const held = snapshot.held.get(slotOf(wanted));
  const sent = ledger.get(slotOf(wanted));
  const write = { kind, name, after, origin, owner: held?.owner };
  const before = beforeOf(held, sent);
  const isAsSent = sent?.isDoubtful !== true && isSameSource(kind, sent?.source, after);

  if (!held) {
    if (!snapshot.hidden.has(kind)) {
      // A broker that has shown nothing of this kind may still hold what it was sent.
      if (sent && !snapshot.complete.has(kind)) return { op: "update", ...write, before };
      return { op: "create", ...write, isDrifted: sent && !sent.isDoubtful };
    }
    // Broker 1.x may leave its list of scripts out just because it has none.
    const isUnverified = kind === "python" ? isAsSent : !sent;
    if (!sent && kind !== "env") return { op: "create", ...write, isUnverified };
    if (isAsSent && kind !== "python") return undefined;
    return { op: "update", ...write, before, isUnverified };
  }
  if (kind === "secret") return undefined;
  if (held.isUnconfirmed) return { op: "update", ...write, before };
  if (held.source === undefined) {
    if (isAsSent && (kind === "env" || !snapshot.readable.has(kind))) return undefined;
    return { op: "update", ...write, before, isUnverified: isAsSent || !sent };
  }
  if (isSameSource(kind, held.source, after) || isSameSource(kind, before.source, after)) return undefined;
  const isUnverified = before.source === undefined && showsSource(kind, held.source, after);
  return { op: "update", ...write, before, isUnverified, isDrifted: isDrifted(held, sent) };
}

/** `item` need not be held: a broker that shows nothing of it may still have it. */
export function removalOf(item: Item, snapshot: Snapshot, ledger: Ledger): Change {
  const held = snapshot.held.get(slotOf(item));
  const sent = ledger.get(slotOf(item));
  const before = beforeOf(held, sent);
  const kind = held?.source === undefined ? item.kind : held.kind;
  return { op: "remove", kind, name: item.name, before, owner: held?.owner, isDrifted: held && isDrifted(held, sent) };
}

export function beforeOf(held: Held | undefined, sent: Sent | undefined): Before {
  if (!held) return { source: sent?.source, isUncertain: true };
  const { kind, source: shown, isUnconfirmed: isUncertain } = held;
  if (shown === undefined) return { source: sent?.source, isUncertain };
  if (!isSameSource(kind, shown, sent?.source) && standsFor(held, sent)) return { source: sent?.source, isUncertain };
  return hasMaskedCredential(shown) ? { shown, isUncertain } : { source: shown, isUncertain };
}

/** Whether the broker's text is its rendering of what it was last sent. */
function standsFor({ kind, source }: Held, sent: Sent | undefined): boolean {
  if (!sent || sent.isDoubtful) return false;
  return showsSource(kind, source, sent.source) || isSameSource(kind, source, sent.echo);
}

function isDrifted(held: Held, sent: Sent | undefined): boolean {
  return sent !== undefined && !sent.isDoubtful && held.source !== undefined && !standsFor(held, sent);
}
