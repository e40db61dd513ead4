// Applies a plan to one broker, all or nothing. Each change is recorded before it is sent, all are read back at the
// end, and any failure undoes them.
import { errorMessage, LotError } from "../../base/errors.js";
import { renderPlace } from "../../base/paths.js";
import { pendingAmong } from "../../broker/state/health.js";
import { labelOf, itemKeyOf } from "../../broker/protocol/item.js";
import type { BrokerSession } from "../../broker/session.js";
import { describeItem, type Change, type DeployOutcome, type ChangeProgress } from "../plan/change.js";
import type { Journal } from "../history/journal.js";
import { StepRunner } from "./step-runner.js";
import { readBack } from "./read-back.js";
import { restore } from "./restore.js";
import { swapCopyOf } from "../plan/sources.js";
import { atomicGroupsOf, type Goal } from "./steps.js";

export interface ApplyOptions {
  readonly journal: Journal;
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
  readonly warnings: readonly string[];
  /** The mirror's clock at the last change. What the broker published later is about the new state. */
  readonly changedAt: number;
}

interface Run extends ApplyOptions {
  readonly session: BrokerSession;
  readonly changes: readonly Change[];
  readonly runner: StepRunner;
  readonly progress: Map<Change, ChangeProgress>;
  readonly warnings: string[];
}

export async function applyChanges(
  session: BrokerSession,
  changes: readonly Change[],
  options: ApplyOptions,
): Promise<ApplyResult> {
  const runner = new StepRunner(session, changes);
  const progress = new Map<Change, ChangeProgress>(
    changes.map((change) => [change, { status: "skipped", holds: "old" }]),
  );
  const run: Run = { ...options, session, changes, runner, progress, warnings: runner.warnings };
  let result: Pick<ApplyResult, "outcome" | "error" | "isVerified">;
  let changedAt = 0;
  try {
    await sendAll(run);
    changedAt = session.mirror.clock;
    result = { outcome: "applied", isVerified: await verifyAll(run) };
  } catch (error) {
    // Undo after a bug of ours too, so that no broker is left half changed.
    const bug = (): LotError =>
      new LotError("input", `lot hit a bug of its own: ${errorMessage(error)}`, { cause: error });
    result = await undo(run, error instanceof LotError ? error : bug());
  }
  options.journal.finish(result.outcome);
  if (options.journal.failure && !result.error)
    run.warnings.push(`The history is incomplete. ${options.journal.failure.message}`);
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
    const failure = await runner.reach(unit, signal).catch((error: unknown) => {
      markAll({ status: "unknown", holds: "unknown" });
      throw error;
    });
    if (!failure) {
      markAll({ status: "applied", holds: "new" });
      continue;
    }
    markAll({ status: failure.kind === "refused" ? "failed" : "unknown", holds: "unknown", error: failure.message });
    if (failure.kind === "refused") throw refusalOf(unit[0].change, failure.message);
    signal?.throwIfAborted();
    throw new LotError("unreachable", `The broker stopped answering at ${labelOf(unit[0])}.`);
  }
}

/** Reads every change back, and returns whether all were confirmed. Throws if the broker does not hold what it accepted. */
async function verifyAll(run: Run): Promise<boolean> {
  const { session, runner, changes, signal, warnings } = run;
  const mayWait = changes.filter(({ kind, op }) => op !== "remove" && (kind === "action" || kind === "model"));
  const pending = await pendingAmong(
    session,
    mayWait.map(({ name }) => name),
  );
  const waiting = mayWait.filter(({ name }) => pending.has(name));
  for (const change of waiting) {
    const details = pending.get(change.name) ?? "";
    warnings.push(
      `${describeItem(change)} is pending: it does not run until what it needs is there${details && ` (${details})`}.`,
    );
  }

  const checked = changes.filter((change) => !waiting.includes(change));
  const copyOf = (change: Change): Goal[] =>
    change.kind === "rule" && runner.wasSent(swapCopyOf(change)) ? [swapCopyOf(change)] : [];
  const goals = [...checked.flatMap(copyOf), ...checked.map(goalOf)];
  const expectations = goals.map((goal) => runner.expectationOf(goal));
  const results = await run.whileWaiting("Reading back", () => readBack(session, expectations, signal));
  signal?.throwIfAborted();

  const unverified: Change[] = [];
  let culprit: Change | undefined;
  for (const change of checked) {
    for (const goal of [goalOf(change), ...copyOf(change)]) {
      const result = results.get(itemKeyOf(goal));
      if (result?.verdict === "differs") {
        runner.setKnownState(goal, { state: result.isPresent ? "present" : "absent" });
        const found =
          goal.source === undefined ? "is still there" : result.isPresent ? "shows other text" : "is missing";
        mark(run, change, {
          status: "failed",
          holds: "unknown",
          error: `the broker accepted it, but ${goal.name} ${found}`,
        });
        culprit ??= change;
      } else if (result?.verdict === "reworded") {
        warnings.push(
          `${describeItem(change)} reads back with other text than was sent. \`lot pull\` shows the broker's.`,
        );
        run.journal.record(change, { status: "applied", holds: "new", echo: result.shown });
      } else if (result?.verdict === "unverified" && goal.source !== undefined) unverified.push(change);
    }
  }
  if (culprit) throw new LotError("refused", `The broker does not hold what it accepted for ${labelOf(culprit)}.`);
  const [first] = unverified;
  if (first) {
    const others = unverified.length > 1 ? ` and ${unverified.length - 1} more` : "";
    warnings.push(`The broker accepted ${labelOf(first)}${others}, but did not show the result.`);
  }
  // On broker 1.x, confirming a removal would take a whole cycle without that source, so the broker's reply is trusted
  // instead.
  const isUnconfirmedRemoval = (change: Change): boolean =>
    change.op === "remove" && (session.dialect === "text" || results.get(itemKeyOf(change))?.verdict === "unverified");
  return !first && waiting.length === 0 && !checked.some(isUnconfirmedRemoval);
}

async function undo(run: Run, error: LotError): Promise<Pick<ApplyResult, "outcome" | "error" | "isVerified">> {
  const { session, runner, progress, journal } = run;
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
  const { results, isVerified, loss } = await run.whileWaiting("Undoing, and reading back", () =>
    restore(session, runner, undone, { clash, onStart }),
  );

  for (const change of undone.toReversed()) {
    const { status, error: first } = progress.get(change) ?? { status: "skipped" };
    const { holds, error: second } = results.get(change) ?? { holds: "unknown" };
    const words = [first, second].filter((each) => each !== undefined).join("\n") || undefined;
    const isFailed = status === "failed" || (status === "unknown" && holds === "old" && error.kind !== "interrupted");
    const next = isFailed ? "failed" : holds === "old" ? "rolled-back" : holds === "new" ? "applied" : "unknown";
    const fallback = isFailed ? "the broker gave no answer" : undefined;
    mark(run, change, { status: next, holds, error: words ?? fallback }, next === status && second === undefined);
  }

  const all = [...progress.values()];
  const isOld = all.every(({ holds }) => holds === "old");
  const isUnknown = loss !== undefined || all.some(({ status }) => status === "unknown");
  return {
    outcome: isOld ? "restored" : isUnknown ? "unknown" : "partial",
    error: loss && !isOld && error.kind === "refused" ? loss : error,
    isVerified,
  };
}

function mark(run: Run, change: Change, progress: ChangeProgress, isKnownToUser = false): void {
  const recorded = run.runner.wasAbsent(change) ? { ...progress, wasAbsent: true } : progress;
  run.progress.set(change, recorded);
  run.journal.record(change, recorded);
  if (!isKnownToUser) run.onProgress?.(change, recorded);
}

function goalOf({ kind, name, after, origin, isRestart }: Change): Goal {
  return { kind, name, source: after, origin, isRestart };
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
