// A broker has no lock against a second deployer, so it is compared with the plan again just before the first change.
import { LotError } from "../../base/errors.js";
import { someOf } from "../../base/text.js";
import { nameOf } from "../../broker/connect/address.js";
import { itemKeyOf, labelOf } from "../../broker/protocol/item.js";
import type { DeployedItem } from "../../broker/protocol/snapshot.js";
import type { BrokerSession } from "../../broker/session.js";
import { takeSnapshot } from "../../broker/state/take-snapshot.js";
import type { BrokerPlan } from "../broker-plan.js";
import { isSameSource } from "../plan/sources.js";

/**
 * Throws if the broker has changed since the plan. `isRecent` says that the plan was made moments ago, with no prompt
 * since.
 */
export async function recheck(
  session: BrokerSession,
  { changes, wanted, snapshot }: BrokerPlan,
  isRecent: boolean,
): Promise<void> {
  const items = [...new Map([...wanted, ...changes].map((item) => [itemKeyOf(item), item])).values()];
  // Without a listing, a new snapshot takes a whole cycle. For a recent plan, the messages received since then are
  // enough.
  const isBrief =
    isRecent && !snapshot.hasList && session.connection.isOpen && session.mirror.restartedAt <= snapshot.since;
  const now = await takeSnapshot(
    session,
    isBrief ? { items, since: snapshot.since, isAnswered: () => true } : { items, needsFresh: !isRecent },
  );
  const changed = items.filter((item) => differs(snapshot.held.get(itemKeyOf(item)), now.held.get(itemKeyOf(item))));
  if (changed.length === 0) return;
  throw stalePlanError(session, someOf(changed.map(labelOf)));
}

export function stalePlanError(session: BrokerSession, what: string): LotError {
  const message = `${nameOf(session.address)} has changed since the plan was made: ${what}. Nothing was sent.`;
  return new LotError("refused", message, {
    hint: "Someone else may be deploying. Run the command again for a new plan.",
  });
}

export function differs(then: DeployedItem | undefined, now: DeployedItem | undefined): boolean {
  if (!now || now.isUnconfirmed) return then !== undefined && !then.isUnconfirmed;
  if (!then) return true;
  if (then.owner?.name !== now.owner?.name) return true;
  return then.source !== undefined && now.source !== undefined && !isSameSource(now.kind, then.source, now.source);
}
