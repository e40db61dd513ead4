import { LotError } from "../../base/errors.js";
import { someOf } from "../../base/text.js";
import { labelOf } from "../../broker/protocol/item.js";
import { mayHold, surelyHolds } from "../../broker/protocol/snapshot.js";
import type { BrokerSession } from "../../broker/session.js";
import type { DesiredItem } from "../plan/change.js";
import { takeFreshSnapshot } from "./other-clients.js";
import type { StepRunner } from "./step-runner.js";
import { atomicGroupsOf } from "./steps.js";

/**
 * Sends those of `wanted` again that the broker has lost, as it may in a restart, and returns whether there were any.
 * What the broker cannot show is then taken as lost too, except a secret, which is never overwritten.
 */
export async function resendLost(
  session: BrokerSession,
  wanted: readonly DesiredItem[],
  runner: StepRunner,
  signal: AbortSignal | undefined,
): Promise<boolean> {
  const now = await takeFreshSnapshot(session, wanted, session.mirror.clock, false);
  if (wanted.every((item) => mayHold(item, now))) return false;
  const lost = wanted.filter((item) => !(item.kind === "secret" ? mayHold : surelyHolds)(item, now));
  for (const item of lost) runner.setKnownState(item, { state: mayHold(item, now) ? "unknown" : "absent" });
  for (const unit of atomicGroupsOf(lost)) {
    signal?.throwIfAborted();
    const failure = await runner.reach(unit, signal);
    if (!failure) continue;
    const message = `The broker has lost ${labelOf(unit[0])}, which could not be sent again: ${failure.message}`;
    throw new LotError(failure.kind === "unanswered" ? "unreachable" : "refused", message);
  }
  const names = someOf(lost.map(labelOf));
  runner.warnings.push(`The connection was lost, and the broker seems to have restarted. It was sent ${names} again.`);
  return true;
}
