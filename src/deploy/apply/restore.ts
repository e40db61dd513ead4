// Undoes the changes of a failed deploy. It first acts on the broker's replies alone, to restore a running plant
// quickly. Then it reads back, and repairs what still differs.
import { LotError } from "../../base/errors.js";
import { itemKeyOf } from "../../broker/protocol/item.js";
import type { BrokerSession } from "../../broker/session.js";
import { UNREADABLE_KINDS } from "../../broker/state/take-snapshot.js";
import { isUndoable, type Change, type ChangeProgress } from "../plan/change.js";
import type { StepRunner } from "./step-runner.js";
import { readBack, type ExpectedState, type ReadBackResult } from "./read-back.js";
import { isSameSource, swapCopyOf } from "../plan/sources.js";
import { atomicGroupsOf, type Goal } from "./steps.js";
import { inUndoOrder } from "../plan/undo-order.js";

export interface RestoreResult {
  readonly results: ReadonlyMap<Change, Pick<ChangeProgress, "holds" | "error">>;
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
}

type UndoGoal = Goal & { readonly change: Change };

/** After this many unanswered commands in a row, the broker is taken to have stopped answering. */
const MAX_SILENCES = 2;

export async function restore(
  session: BrokerSession,
  runner: StepRunner,
  changes: readonly Change[],
  { onStart, clash }: RestoreOptions,
): Promise<RestoreResult> {
  const errors = new Map<Change, string>();
  const ordered = inUndoOrder(changes);
  let results: ReadonlyMap<string, ReadBackResult> | undefined;
  let loss: LotError | undefined;
  try {
    for (const isFirstPass of [true, false]) {
      results = undefined;
      let unansweredCount = 0;
      for (const unit of atomicGroupsOf(ordered.map((change) => undoGoalOf(change, runner, isFirstPass)))) {
        for (const { change, isMet } of unit) if (!isMet) onStart(change);
        const failure = await runner.reach(unit);
        for (const { change } of failure ? unit : []) errors.set(change, failure?.message ?? "");
        if (unit.some(({ isMet }) => !isMet))
          unansweredCount = failure?.kind === "unanswered" ? unansweredCount + 1 : 0;
        if (unansweredCount === MAX_SILENCES) throw session.noAnswerError("the commands that undo the deploy");
      }
      results = await check(session, runner, ordered, clash);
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
  for (const change of changes) {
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
): Pick<ChangeProgress, "holds" | "error"> {
  const isConfirmed = results?.get(itemKeyOf(change))?.verdict === "confirmed";
  const copy = swapCopyOf(change);
  const isCopyLeft =
    change.kind === "rule" &&
    runner.isTouched(copy) &&
    results?.get(itemKeyOf(copy))?.verdict !== "confirmed" &&
    runner.knownStateOf(copy).state !== "absent";
  if (isOld(change, runner) || isConfirmed) {
    return isCopyLeft ? { holds: "unknown", error: `its copy ${copy.name} may still be there` } : { holds: "old" };
  }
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
