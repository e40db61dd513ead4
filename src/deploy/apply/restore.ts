// Undoes the changes of a failed deploy, but not one that someone else has since replaced. It sends all commands before
// it reads back, to restore a running plant quickly, and then repairs what still differs.
import { LotError } from "../../base/errors.js";
import { itemKeyOf } from "../../broker/protocol/item.js";
import type { BrokerSession } from "../../broker/session.js";
import { UNREADABLE_KINDS } from "../../broker/state/take-snapshot.js";
import { isUndoable, type Change, type ChangeProgress } from "../plan/change.js";
import { FOREIGN_CHANGE, type StepRunner } from "./step-runner.js";
import { readBack, type ExpectedState, type ReadBackResult } from "./read-back.js";
import { isSameSource, swapCopyOf } from "../plan/sources.js";
import { atomicGroupsOf, type Goal } from "./steps.js";
import { onOneConnection, withoutPending } from "./untouched.js";
import { inUndoOrder } from "../plan/undo-order.js";

export interface RestoreResult {
  readonly results: ReadonlyMap<Change, Pick<ChangeProgress, "holds" | "error" | "isForeign">>;
  /** Whether the read-back confirmed that every change is undone. */
  readonly isVerified: boolean;
  /** The error that stopped the undo, such as a lost connection. */
  readonly loss?: LotError;
}

export interface RestoreOptions {
  /** Called before the first command that undoes a change. */
  readonly onStart: (change: Change) => void;
  /** A create that was refused because its name is taken. The item with that name is not ours, and must not be removed. */
  readonly clash?: Change;
  /** Whether the broker accepted the change, and has had no cause to lose it. If it is missing, someone has removed it. */
  readonly isSettled: (change: Change) => boolean;
}

type UndoGoal = Goal & { readonly change: Change };

/** After this many unanswered commands in a row, the broker is taken to have stopped answering. */
const MAX_SILENCES = 2;

export async function restore(
  session: BrokerSession,
  runner: StepRunner,
  changes: readonly Change[],
  { onStart, clash, isSettled }: RestoreOptions,
): Promise<RestoreResult> {
  const errors = new Map<Change, string>();
  const ordered = inUndoOrder(changes);
  let results: ReadonlyMap<string, ReadBackResult> | undefined;
  let loss: LotError | undefined;
  try {
    const gone = await runner.others.read(changes.filter((change) => mayBeOverwritten(change, runner, isSettled)));
    const removed = changes.filter((change) => gone.includes(change) && isSettled(change));
    for (const item of await withoutPending(session, removed)) runner.others.markChanged(item);

    for (const isFirstPass of [true, false]) {
      results = undefined;
      let unansweredCount = 0;
      const goals = ordered.flatMap((change) =>
        runner.others.haveChanged(change) ? tidyUpAfter(change, runner) : undoGoalOf(change, runner, isFirstPass),
      );
      for (const unit of atomicGroupsOf(goals)) {
        for (const { change, isMet } of unit) if (!isMet) onStart(change);
        const failure = await runner.reach(unit);
        for (const { change } of failure ? unit : []) errors.set(change, failure?.message ?? "");
        const taken = failure?.kind === "foreign" ? unit.filter(({ change }) => runner.others.haveChanged(change)) : [];
        for (const goal of taken.flatMap(({ change }) => tidyUpAfter(change, runner))) await runner.reach([goal]);
        if (unit.some(({ isMet }) => !isMet))
          unansweredCount = failure?.kind === "unanswered" ? unansweredCount + 1 : 0;
        if (unansweredCount === MAX_SILENCES) throw session.noAnswerError("the commands that undo the deploy");
      }
      results = await onOneConnection(session, () => check(session, runner, ordered, clash));
      await runner.isAnyForeign(ordered);
      if (![...results.values()].some(({ verdict }) => verdict === "differs")) break;
    }
  } catch (error) {
    if (!(error instanceof LotError)) throw error;
    loss = error;
  }
  return {
    results: new Map(changes.map((change) => [change, resultOf(change, runner, results, errors.get(change))])),
    isVerified: results !== undefined && [...results.values()].every(({ verdict }) => verdict !== "unverified"),
    loss,
  };
}

/** Whether an undo would write to the item. Not the one that we have just removed: the plant would wait for a whole cycle. */
function mayBeOverwritten(change: Change, runner: StepRunner, isSettled: RestoreOptions["isSettled"]): boolean {
  const isJustRemoved = change.op === "update" && !isSettled(change) && runner.knownStateOf(change).state === "absent";
  return runner.wasSent(change) && !undoGoalOf(change, runner, true).isMet && !isJustRemoved;
}

/** An item that someone else has changed needs no command, but the temporary copy of a rule must still go. */
function tidyUpAfter(change: Change, runner: StepRunner): UndoGoal[] {
  if (change.kind !== "rule") return [];
  runner.setKnownState(change, { state: "present" });
  return [{ kind: change.kind, name: change.name, isMet: true, change }];
}

function undoGoalOf(change: Change, runner: StepRunner, isFirstPass: boolean): UndoGoal {
  const { kind, name } = change;
  const source = existed(change, runner) ? change.before?.source : undefined;
  const isRestart = isFirstPass && change.isRestart === true && runner.isTouched(change);
  // A refused replace may have stopped the old version, and these kinds cannot be read back to find out. So send it
  // again.
  const isSuspect =
    isFirstPass && change.op === "update" && UNREADABLE_KINDS.includes(kind) && runner.wasRefusedAdd(change);
  const isMet = !canUndo(change, runner) || (isOld(change, runner) && !isRestart && !isSuspect);
  return { kind, name, source, isRestart, isMet, change };
}

/** Reads back, and updates the runner's known state for each item that differs. */
async function check(
  session: BrokerSession,
  runner: StepRunner,
  changes: readonly Change[],
  clash: Change | undefined,
): Promise<Map<string, ReadBackResult>> {
  const expectations = new Map<string, ExpectedState>();
  for (const copy of changes.filter(({ kind }) => kind === "rule").map(swapCopyOf)) {
    if (runner.wasSent(copy)) expectations.set(itemKeyOf(copy), runner.expectationOf(copy));
  }
  for (const change of changes.filter((each) => !runner.others.haveChanged(each))) {
    const isUntouched = !runner.isTouched(change);
    if (isUntouched ? !runner.wasSent(change) || change.before?.isUncertain : !canUndo(change, runner)) continue;
    const expected = runner.expectationOf(undoGoalOf(change, runner, false), existed(change, runner));
    // After a refused command there is no old text to wait out. An item that cannot be read back only has to exist.
    const former = isUntouched || (!expected.isAnswered && runner.wasRefusedAdd(change)) ? undefined : expected.former;
    expectations.set(itemKeyOf(change), {
      ...expected,
      former,
      mayHaveExisted: !isUntouched && expected.mayHaveExisted,
    });
  }

  const results = await readBack(session, [...expectations.values()]);
  for (const [itemKey, expected] of expectations) {
    const result = results.get(itemKey);
    if (result?.verdict !== "differs") continue;
    const change = changes.find((each) => itemKeyOf(each) === itemKey);
    runner.noteResult(expected, result);
    const isOurs = change !== clash || isSameSource(expected.kind, result.shown, clash?.after);
    if (change && !isOurs) results.set(itemKey, { verdict: "confirmed" });
    else if (!result.isPresent) runner.setKnownState(expected, { state: "absent" });
    else {
      const isNew = isSameSource(expected.kind, result.shown, change?.after);
      runner.setKnownState(expected, { state: "present", source: isNew ? change?.after : undefined });
    }
  }
  return results;
}

function resultOf(
  change: Change,
  runner: StepRunner,
  results: ReadonlyMap<string, ReadBackResult> | undefined,
  error: string | undefined,
): Pick<ChangeProgress, "holds" | "error" | "isForeign"> {
  const isConfirmed = results?.get(itemKeyOf(change))?.verdict === "confirmed";
  const copy = swapCopyOf(change);
  const isCopyLeft =
    change.kind === "rule" &&
    runner.isTouched(copy) &&
    results?.get(itemKeyOf(copy))?.verdict !== "confirmed" &&
    runner.knownStateOf(copy).state !== "absent";
  const copyError = isCopyLeft ? `its copy ${copy.name} may still be there` : undefined;
  if (runner.others.haveChanged(change))
    return { holds: "unknown", isForeign: true, error: [FOREIGN_CHANGE, copyError].filter(Boolean).join("; ") };
  if (isOld(change, runner) || isConfirmed)
    return isCopyLeft ? { holds: "unknown", error: copyError } : { holds: "old" };
  const { state, source } = runner.knownStateOf(change);
  const isNew = state !== "unknown" && source === change.after && (state === "absent") === (change.op === "remove");
  const why = canUndo(change, runner) ? error : "nothing is known that would put it back";
  const gap = state === "absent" && change.op === "update" ? ", and it is now missing from the broker" : "";
  return { holds: isNew ? "new" : "unknown", error: `not undone${gap}${why === undefined ? "" : `: ${why}`}` };
}

function existed(change: Change, runner: StepRunner): boolean {
  return change.before !== undefined && !runner.wasAbsent(change);
}

function canUndo(change: Change, runner: StepRunner): boolean {
  return isUndoable(change) || runner.wasAbsent(change);
}

function isOld(change: Change, runner: StepRunner): boolean {
  if (!runner.isTouched(change)) return true;
  const { state, source } = runner.knownStateOf(change);
  if (!existed(change, runner)) return state === "absent";
  return state === "present" && source !== undefined && source === change.before?.source;
}
