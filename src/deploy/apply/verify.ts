// Finds out whether the broker holds the whole project once it has accepted every change.
import { LotError } from "../../base/errors.js";
import { someOf } from "../../base/text.js";
import { itemKeyOf, labelOf, type BrokerItem } from "../../broker/protocol/item.js";
import type { BrokerSession } from "../../broker/session.js";
import { pendingAmong } from "../../broker/state/health.js";
import type { BrokerPlan } from "../broker-plan.js";
import { describeItem, type Change } from "../plan/change.js";
import { swapCopyOf } from "../plan/sources.js";
import { readBack } from "./read-back.js";
import type { StepRunner } from "./step-runner.js";
import { resendLost } from "./resend-lost.js";
import { goalOf, type Goal } from "./steps.js";
import { checkUntouched, hasReconnected, onOneConnection } from "./untouched.js";

export interface Verification {
  /** The changes that the broker accepted and does not hold, each with what it shows instead. */
  readonly failures: ReadonlyMap<Change, string>;
  /** Why the run must be undone. */
  readonly error?: LotError;
  /** What the broker has lost, and the plan has no text for. */
  readonly missing: readonly BrokerItem[];
  /** Whether all of it was confirmed. */
  readonly isVerified: boolean;
}

/** After a lost connection, it first sends again what the broker has lost. Its warnings go to the runner's. */
export async function verify(
  session: BrokerSession,
  plan: BrokerPlan,
  runner: StepRunner,
  signal: AbortSignal | undefined,
): Promise<Verification> {
  const { changes } = plan;
  const { warnings } = runner;
  const goalsOf = (change: Change): Goal[] =>
    change.kind === "rule" && runner.wasSent(swapCopyOf(change))
      ? [goalOf(change), swapCopyOf(change)]
      : [goalOf(change)];
  const mayWait = changes.filter(({ kind, op }) => op !== "remove" && (kind === "action" || kind === "model"));

  const { pending, waiting, checked, results, rest } = await onOneConnection(session, async () => {
    if (hasReconnected(session, plan)) await resendLost(session, plan.wanted, runner, signal);
    const since = session.mirror.clock;
    const pending = await pendingAmong(
      session,
      mayWait.map(({ name }) => name),
    );
    const waiting = mayWait.filter(({ name }) => pending.has(name));
    const checked = changes.filter((change) => !waiting.includes(change));
    // A rule's copy goes first, so that a change of the plan with the same name overrides it.
    const goals = [...checked.flatMap((change) => goalsOf(change).slice(1)), ...checked.map(goalOf)];
    const results = await readBack(
      session,
      goals.map((goal) => runner.expectationOf(goal)),
      signal,
    );
    signal?.throwIfAborted();
    const rest = await checkUntouched(session, plan, runner.others, changes, since);
    await runner.isAnyForeign(changes);
    return { pending, waiting, checked, results, rest };
  });
  signal?.throwIfAborted();

  for (const change of waiting) {
    const details = pending.get(change.name) ?? "";
    warnings.push(
      `${describeItem(change)} is pending: it does not run until what it needs is there${details && ` (${details})`}.`,
    );
  }
  const failures = new Map<Change, string>();
  const unverified: Change[] = [];
  for (const change of checked) {
    for (const goal of goalsOf(change)) {
      const result = results.get(itemKeyOf(goal));
      runner.noteResult(goal, result);
      if (result?.verdict === "differs" && !runner.others.haveChanged(goal)) {
        runner.setKnownState(goal, { state: result.isPresent ? "present" : "absent" });
        const found =
          goal.source === undefined ? "is still there" : result.isPresent ? "shows other text" : "is missing";
        failures.set(change, `the broker accepted it, but ${goal.name} ${found}`);
      } else if (result?.verdict === "reworded") {
        warnings.push(`${describeItem(change)} reads back with other text than was sent, but only its layout differs.`);
      } else if (result?.verdict === "unverified" && goal.source !== undefined) unverified.push(change);
    }
  }

  const wanted = new Set(plan.wanted.map(itemKeyOf));
  const foreign = [
    ...changes.filter((change) => runner.others.haveChanged(change)),
    ...rest.changed,
    ...rest.missing.filter((item) => wanted.has(itemKeyOf(item))),
  ];
  const [culprit] = failures.keys();
  const error = culprit
    ? new LotError("refused", `The broker does not hold what it accepted for ${labelOf(culprit)}.`)
    : foreign.length > 0
      ? foreignChangeError(foreign)
      : undefined;
  if (error) return { failures, error, missing: [], isVerified: false };

  const brokerOnly = new Set(plan.brokerOnly.map(itemKeyOf));
  const notOurs = rest.missing.filter((item) => brokerOnly.has(itemKeyOf(item)));
  if (notOurs.length > 0)
    warnings.push(`The broker has lost ${someOf(notOurs.map(labelOf), 10)}, which this project does not have.`);
  const [first] = unverified;
  if (first) {
    const others = unverified.length > 1 ? ` and ${unverified.length - 1} more` : "";
    warnings.push(`The broker accepted ${labelOf(first)}${others}, but did not show the result.`);
  }
  // On broker 1.x, confirming a removal would take a whole cycle without that source, so the broker's reply is trusted
  // instead.
  const isUnconfirmedRemoval = (change: Change): boolean =>
    change.op === "remove" && (session.dialect === "text" || results.get(itemKeyOf(change))?.verdict === "unverified");
  return {
    failures,
    missing: rest.missing.filter((item) => !brokerOnly.has(itemKeyOf(item))),
    isVerified: rest.isVerified && !first && waiting.length === 0 && !checked.some(isUnconfirmedRemoval),
  };
}

export function foreignChangeError(items: readonly BrokerItem[]): LotError {
  return new LotError("refused", `Someone else changed ${someOf(items.map(labelOf))} on the broker at the same time.`);
}
