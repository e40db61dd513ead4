// Applies a plan to one broker, all or nothing. Each change is recorded before it is sent, the whole project is read back
// at the end, and any failure undoes the changes. What someone else does meanwhile is named and left alone.
import { asLotError, LotError } from "../../base/errors.js";
import { renderPlace } from "../../base/paths.js";
import { someOf } from "../../base/text.js";
import { itemKeyOf, labelOf, type BrokerItem } from "../../broker/protocol/item.js";
import type { BrokerSession } from "../../broker/session.js";
import type { BrokerPlan } from "../broker-plan.js";
import type { Change, DeployOutcome, ChangeProgress } from "../plan/change.js";
import type { Journal } from "../history/journal.js";
import { StepRunner, type StepFailure } from "./step-runner.js";
import { resendLost } from "./resend-lost.js";
import { restore } from "./restore.js";
import { atomicGroupsOf, goalOf, type Goal } from "./steps.js";
import { checkUntouched, hasReconnected, onOneConnection, type UntouchedState } from "./untouched.js";
import { foreignChangeError, verify } from "./verify.js";

export interface ApplyOptions {
  readonly journal: Pick<Journal, "record" | "failure">;
  /** Whether a failure undoes the changes before it. The one that failed is always put back. */
  readonly undoesAll: boolean;
  /** Aborting it stops the deploy, which is then undone. */
  readonly signal?: AbortSignal;
  readonly onProgress?: (change: Change, progress: ChangeProgress) => void;
  readonly whileWaiting: WhileWaiting;
}

/** Runs work that may take a whole cycle of the broker, so that the caller can show `text` meanwhile. */
export type WhileWaiting = <Result>(text: string, work: () => Promise<Result>) => Promise<Result>;

export interface ApplyResult {
  readonly outcome: DeployOutcome;
  readonly progress: ReadonlyMap<Change, ChangeProgress>;
  /** What stopped the deploy. */
  readonly error?: LotError;
  /** Whether a read-back confirmed the outcome in full. */
  readonly isVerified: boolean;
  /** What someone else changed during the run, and what the broker lost. */
  readonly changedByOthers?: readonly BrokerItem[];
  readonly missing?: readonly BrokerItem[];
  readonly warnings: readonly string[];
  /** The mirror's clock at the last change. What the broker published later is about the new state. */
  readonly changedAt: number;
}

type Verdict = Omit<ApplyResult, "progress" | "warnings" | "changedAt">;

interface Run extends ApplyOptions {
  readonly session: BrokerSession;
  readonly plan: BrokerPlan;
  readonly changes: readonly Change[];
  readonly runner: StepRunner;
  readonly progress: Map<Change, ChangeProgress>;
  readonly warnings: string[];
}

export async function applyChanges(
  session: BrokerSession,
  plan: BrokerPlan,
  options: ApplyOptions,
): Promise<ApplyResult> {
  const { changes } = plan;
  const runner = new StepRunner(session, changes, plan.wanted);
  const progress = new Map<Change, ChangeProgress>(
    changes.map((change) => [change, { status: "skipped", holds: "old" }]),
  );
  const run: Run = { ...options, session, plan, changes, runner, progress, warnings: runner.warnings };
  let result: Verdict;
  let changedAt = 0;
  try {
    await sendAll(run);
    changedAt = session.mirror.clock;
    result = await verifyAll(run);
  } catch (error) {
    // Undo after a bug of ours too, so that no broker is left half changed.
    result = await undo(run, asLotError(error));
  }
  const raced = changes.filter((change) => runner.others.wereHeardOn(change) && !runner.others.haveChanged(change));
  if (raced.length > 0) {
    run.warnings.push(
      `Someone else changed ${someOf(raced.map(labelOf), 10)} at the same moment as this run, which may have overwritten their change.`,
    );
  }
  return { ...result, progress, warnings: run.warnings, changedAt };
}

async function sendAll(run: Run): Promise<void> {
  const { runner, journal, signal } = run;
  for (const unit of atomicGroupsOf(run.changes.map((change) => ({ ...goalOf(change), change })))) {
    signal?.throwIfAborted();
    for (const { change } of unit) journal.record(change, { status: "unknown", holds: "unknown" });
    if (journal.failure) throw journal.failure;
    const markAll = (progress: ChangeProgress): void => {
      for (const { change } of unit) mark(run, change, progress);
    };
    const failure = await send(run, unit).catch((error: unknown) => {
      markAll({ status: "unknown", holds: "unknown" });
      throw error;
    });
    if (!failure) {
      markAll({ status: "applied", holds: "new" });
      continue;
    }
    if (failure.kind === "foreign") {
      for (const { change } of unit) mark(run, change, { status: "unknown", holds: "unknown" }, true);
      throw foreignChangeError(unit.filter((goal) => runner.others.haveChanged(goal)));
    }
    markAll({ status: failure.kind === "refused" ? "failed" : "unknown", holds: "unknown", error: failure.message });
    if (failure.kind === "refused") throw refusalOf(unit[0].change, failure.message);
    signal?.throwIfAborted();
    throw new LotError("unreachable", `The broker stopped answering at ${labelOf(unit[0])}.`);
  }
}

/** A broker that has restarted may refuse a change because it has lost what that needs, which is then sent first. */
async function send(run: Run, unit: readonly [Goal, ...Goal[]]): Promise<StepFailure | undefined> {
  const { session, plan, runner, signal } = run;
  const failure = await runner.reach(unit, signal);
  if (failure?.kind !== "refused" || !hasReconnected(session, plan)) return failure;
  const place = plan.wanted.findIndex((item) => itemKeyOf(item) === itemKeyOf(unit[0]));
  const isMended = place > 0 && (await resendLost(session, plan.wanted.slice(0, place), runner, signal));
  return isMended ? runner.reach(unit, signal) : failure;
}

async function verifyAll(run: Run): Promise<Verdict> {
  const { session, plan, runner, signal } = run;
  const { failures, error, missing, isVerified } = await run.whileWaiting("Reading back", () =>
    verify(session, plan, runner, signal),
  );
  for (const [change, words] of failures) mark(run, change, { status: "failed", holds: "unknown", error: words });
  if (error) throw error;
  if (missing.length === 0) return { outcome: "applied", isVerified };
  // An undo could not bring these back, so the changes stay.
  return { outcome: "partial", isVerified, missing, error: lostError() };
}

export function lostError(): LotError {
  return new LotError("refused", "The connection was lost, and the broker has since lost what this run cannot send.");
}

async function undo(run: Run, error: LotError): Promise<Verdict> {
  const { session, plan, runner, progress, journal } = run;
  const statusOf = (change: Change): ChangeProgress["status"] | undefined => progress.get(change)?.status;
  const undone = run.changes.filter(
    (change) => statusOf(change) !== "skipped" && (run.undoesAll || statusOf(change) !== "applied"),
  );
  const clash = undone.find(
    (change) => change.op === "create" && /already exists|is owned by/i.test(progress.get(change)?.error ?? ""),
  );
  const onStart = (change: Change): void => {
    journal.record(change, { status: "unknown", holds: "unknown", wasAbsent: runner.wasAbsent(change) || undefined });
  };
  const isSettled = (change: Change): boolean => statusOf(change) === "applied" && !hasReconnected(session, plan);
  const { results, isVerified, loss, rest } = await run.whileWaiting("Undoing, and reading back", async () => {
    const restored = await restore(session, runner, undone, { clash, onStart, isSettled });
    return { ...restored, ...(restored.loss ? { rest: undefined } : await checkRest(run)) };
  });

  for (const change of undone.toReversed()) {
    const { status, error: first } = progress.get(change) ?? { status: "skipped" };
    const { holds, error: second, isForeign } = results.get(change) ?? { holds: "unknown" };
    const words = [first, second].filter((each) => each !== undefined).join("\n") || undefined;
    const isFailed =
      status === "failed" || isForeign || (status === "unknown" && holds === "old" && error.kind !== "interrupted");
    const next = isFailed ? "failed" : holds === "old" ? "rolled-back" : holds === "new" ? "applied" : "unknown";
    const fallback = isFailed ? (runner.wasSent(change) ? "the broker gave no answer" : "it was not sent") : undefined;
    const isKnownToUser = next === status && second === undefined;
    mark(run, change, { status: next, holds, error: words ?? fallback, isForeign }, isKnownToUser);
  }

  const all = [...progress.values()];
  const changedByOthers = [
    ...run.changes.filter((change) => runner.others.haveChanged(change)),
    ...(rest?.changed ?? []),
  ];
  const missing = rest?.missing ?? [];
  // After a lost connection, only a read-back of the whole project shows that the broker has not restarted empty.
  const isRestUnknown = !rest && (hasReconnected(session, plan) || !session.connection.isOpen);
  const isOld =
    all.every(({ holds }) => holds === "old") && changedByOthers.length + missing.length === 0 && !isRestUnknown;
  const isUnknown = loss !== undefined || all.some(({ status }) => status === "unknown");
  return {
    outcome: isOld ? "restored" : isUnknown ? "unknown" : "partial",
    error: loss && !isOld && error.kind === "refused" ? loss : error,
    isVerified: isVerified && rest?.isVerified === true,
    changedByOthers,
    missing,
  };
}

/** Reads back what the failed run did not get to, and what it had no need to change. */
async function checkRest(run: Run): Promise<{ rest?: UntouchedState; loss?: LotError }> {
  const { session, plan, runner, progress } = run;
  const touched = run.changes.filter((change) => progress.get(change)?.status !== "skipped");
  try {
    const read = (): Promise<UntouchedState> =>
      checkUntouched(session, plan, runner.others, touched, session.mirror.clock);
    return { rest: await onOneConnection(session, read) };
  } catch (error) {
    if (!(error instanceof LotError)) throw error;
    return { loss: error };
  }
}

function mark(run: Run, change: Change, progress: ChangeProgress, isKnownToUser = false): void {
  const recorded = run.runner.wasAbsent(change) ? { ...progress, wasAbsent: true } : progress;
  run.progress.set(change, recorded);
  run.journal.record(change, recorded);
  if (!isKnownToUser) run.onProgress?.(change, recorded);
}

function refusalOf(change: Change, words: string): LotError {
  return new LotError("refused", `The broker refused ${labelOf(change)}.`, { hint: remedyFor(change, words) });
}

function remedyFor({ kind, name, origin }: Change, words: string): string | undefined {
  if (words.includes("Permission denied")) return "Use a login with the flag AllowedSystemConfiguration.";
  if (/Tier limit exceeded|Growth or Enterprise license/.test(words)) {
    return `The broker's licence does not allow it. A deploy leaves it out with --skip ${kind}/${name}.`;
  }
  return origin && `Correct ${renderPlace(origin)} and deploy again.`;
}
