// Checks what a run leaves alone, since a verdict is about the whole project. Meanwhile someone else may have changed
// it, or the broker may have restarted and lost it.
import { isSetting, itemKeyOf, type BrokerItem } from "../../broker/protocol/item.js";
import { mayHold, surelyHolds } from "../../broker/protocol/snapshot.js";
import type { BrokerSession } from "../../broker/session.js";
import { pendingAmong } from "../../broker/state/health.js";
import { isBuiltInRule } from "../../language/access/built-in-rules.js";
import type { BrokerPlan } from "../broker-plan.js";
import { showsSource } from "../plan/rewording.js";
import { swapCopyOf } from "../plan/sources.js";
import { takeFreshSnapshot, type OtherClients } from "./other-clients.js";
import { differs } from "./recheck.js";

export interface UntouchedState {
  /** The plan's items that someone else has changed. */
  readonly changed: readonly BrokerItem[];
  /** What the broker no longer holds: of the plan's items, and after a lost connection of all that it held. */
  readonly missing: readonly BrokerItem[];
  /** False if the broker may have lost items that it does not show. */
  readonly isVerified: boolean;
}

/** Whether the connection was lost since the plan was made. The broker may then have restarted. */
export function hasReconnected({ mirror }: BrokerSession, { snapshot }: BrokerPlan): boolean {
  return mirror.restartedAt > snapshot.since;
}

/** Compares all but `touched` with the plan's snapshot. Sources that arrived after `since` count as read. */
export async function checkUntouched(
  session: BrokerSession,
  plan: BrokerPlan,
  others: OtherClients,
  touched: readonly BrokerItem[],
  since: number,
): Promise<UntouchedState> {
  const then = plan.snapshot;
  const wanted = new Map(plan.wanted.map((item) => [itemKeyOf(item), item.source]));
  const planned = new Map(
    [...plan.wanted, ...plan.changes].map((item): [string, BrokerItem] => [itemKeyOf(item), item]),
  );
  const mayBeLost = hasReconnected(session, plan)
    ? [...then.held].filter(([, held]) => held.owner?.kind !== "thing" && !isBuiltInRule(held, then.version))
    : [];
  const byKey = new Map([...mayBeLost, ...planned]);
  for (const item of [...touched, ...touched.filter(({ kind }) => kind === "rule").map(swapCopyOf)])
    byKey.delete(itemKeyOf(item));
  const items = [...byKey.values()].filter((item) => planned.has(itemKeyOf(item)) || surelyHolds(item, then));
  const held = items.filter((item) => surelyHolds(item, then));
  if (items.length === 0) return { changed: [], missing: [], isVerified: true };

  // Without a listing, to wait for an item that is not there would take a whole cycle.
  const sought = then.hasList ? items : items.filter((item) => surelyHolds(item, then) || isSetting(item.kind));
  let now = await takeFreshSnapshot(session, sought, since, false);
  // One cycle without a source is thin proof that it is gone.
  if (!now.hasList && held.some((item) => !mayHold(item, now)))
    now = await takeFreshSnapshot(session, sought, since, false);
  const isChanged = (item: BrokerItem): boolean => {
    const [before, after] = [then.held.get(itemKeyOf(item)), now.held.get(itemKeyOf(item))];
    if (others.haveChangedUnseen(item, now)) return true;
    const isAsWanted = showsSource(item.kind, after?.source, wanted.get(itemKeyOf(item)));
    return surelyHolds(item, now) && !before?.isUnconfirmed && differs(before, after) && !(before && isAsWanted);
  };
  const isShown = (item: BrokerItem): boolean => surelyHolds(item, now) || now.complete.has(item.kind);
  return {
    changed: items.filter((item) => planned.has(itemKeyOf(item)) && isChanged(item)),
    missing: await withoutPending(
      session,
      held.filter((item) => !mayHold(item, now)),
    ),
    isVerified: !hasReconnected(session, plan) || items.every(isShown),
  };
}

/** A broker need not list a definition that waits for another. */
export async function withoutPending(session: BrokerSession, items: readonly BrokerItem[]): Promise<BrokerItem[]> {
  const mayWait = items.filter(({ kind }) => kind === "action" || kind === "model");
  const pending = await pendingAmong(
    session,
    mayWait.map(({ name }) => name),
  );
  return items.filter((item) => !(mayWait.includes(item) && pending.has(item.name)));
}

/** Repeats `read` until one connection has lasted through it. What was read before a restart of the broker proves nothing. */
export async function onOneConnection<Result>(session: BrokerSession, read: () => Promise<Result>): Promise<Result> {
  for (let attempt = 0; attempt < MAX_CONNECTIONS; attempt++) {
    await session.reconnectIfLost();
    const { connection } = session;
    const result = await read();
    if (connection.isOpen) return result;
  }
  throw session.noAnswerError("the read-back");
}

const MAX_CONNECTIONS = 3;
