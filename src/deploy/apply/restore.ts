// Undoes the changes of a deploy that cannot go on. It acts first on what the replies have told, since a definition
// may be missing from a running plant, then reads back and mends what still differs.
import { LotError } from "../../base/errors.js";
import { slotOf } from "../../broker/protocol/item.js";
import type { Session } from "../../broker/session.js";
import { UNPUBLISHED } from "../../broker/state/take-snapshot.js";
import { isUndoable, type Change, type Progress } from "../plan/change.js";
import type { Operator } from "./step-runner.js";
import { readBack, type Expectation, type Finding } from "./read-back.js";
import { isSameSource, swapCopyOf } from "../plan/sources.js";
import { unitsOf, type Goal } from "./steps.js";
import { inUndoOrder } from "../plan/undo-order.js";

export interface Restoration {
  readonly results: ReadonlyMap<Change, Pick<Progress, "holds" | "error">>;
  /** Whether the read-back confirmed every one. */
  readonly isVerified: boolean;
  /** Why the broker could not be followed to the end. */
  readonly loss?: LotError;
}

export interface RestoreOptions {
  /** Called before the first command that undoes a change. */
  readonly onStart: (change: Change) => void;
  /** A create that was refused because the name is taken: what has that name is not ours to remove. */
  readonly clash?: Change;
}

type UndoGoal = Goal & { readonly change: Change };

/** After this many in a row, the broker is taken to have stopped answering. */
const MOST_SILENCES = 2;

export async function restore(
  session: Session,
  operator: Operator,
  changes: readonly Change[],
  { onStart, clash }: RestoreOptions,
): Promise<Restoration> {
  const errors = new Map<Change, string>();
  const ordered = inUndoOrder(changes);
  let findings: ReadonlyMap<string, Finding> | undefined;
  let loss: LotError | undefined;
  try {
    for (const isFirstPass of [true, false]) {
      findings = undefined;
      let silences = 0;
      for (const unit of unitsOf(ordered.map((change) => undoGoalOf(change, operator, isFirstPass)))) {
        for (const { change, isMet } of unit) if (!isMet) onStart(change);
        const failure = await operator.reach(unit);
        for (const { change } of failure ? unit : []) errors.set(change, failure?.message ?? "");
        if (unit.some(({ isMet }) => !isMet)) silences = failure?.kind === "unanswered" ? silences + 1 : 0;
        if (silences === MOST_SILENCES) throw session.silence("the commands that undo the deploy");
      }
      findings = await check(session, operator, ordered, clash);
      if (![...findings.values()].some(({ verdict }) => verdict === "differs")) break;
    }
  } catch (error) {
    if (!(error instanceof LotError)) throw error;
    loss = error;
  }
  return {
    results: new Map(changes.map((change) => [change, resultOf(change, operator, findings, errors.get(change))])),
    isVerified: findings !== undefined && [...findings.values()].every(({ verdict }) => verdict !== "unverified"),
    loss,
  };
}

function undoGoalOf(change: Change, operator: Operator, isFirstPass: boolean): UndoGoal {
  const { kind, name } = change;
  const source = existed(change, operator) ? change.before?.source : undefined;
  const isRestart = isFirstPass && change.isRestart === true && operator.isTouched(change);
  // A replace that failed need not have left the old version running, and for these kinds no read-back can tell.
  const isSuspect =
    isFirstPass && change.op === "update" && UNPUBLISHED.includes(kind) && operator.wasRefusedAdd(change);
  const isMet = !canUndo(change, operator) || (isOld(change, operator) && !isRestart && !isSuspect);
  return { kind, name, source, isRestart, isMet, change };
}

/** Reads back, and takes over what differs as the new belief. */
async function check(
  session: Session,
  operator: Operator,
  changes: readonly Change[],
  clash: Change | undefined,
): Promise<Map<string, Finding>> {
  const expectations = new Map<string, Expectation>();
  for (const copy of changes.filter(({ kind }) => kind === "rule").map(swapCopyOf)) {
    if (operator.wasSent(copy)) expectations.set(slotOf(copy), operator.expectationOf(copy));
  }
  for (const change of changes) {
    const isUntouched = !operator.isTouched(change);
    if (isUntouched ? !operator.wasSent(change) || change.before?.isUncertain : !canUndo(change, operator)) continue;
    const expected = operator.expectationOf(undoGoalOf(change, operator, false), existed(change, operator));
    // A command that was refused has no former text to wait out, and what cannot be read need only be there.
    const former =
      isUntouched || (!expected.isAnswered && operator.wasRefusedAdd(change)) ? undefined : expected.former;
    expectations.set(slotOf(change), { ...expected, former, mayHaveExisted: !isUntouched && expected.mayHaveExisted });
  }

  const findings = await readBack(session, [...expectations.values()]);
  for (const [slot, expected] of expectations) {
    const finding = findings.get(slot);
    if (finding?.verdict !== "differs") continue;
    const change = changes.find((each) => slotOf(each) === slot);
    const isOurs = change !== clash || isSameSource(expected.kind, finding.shown, clash?.after);
    if (change && !isOurs) findings.set(slot, { verdict: "confirmed" });
    else if (!finding.isPresent) operator.believe(expected, { state: "absent" });
    else {
      const isNew = isSameSource(expected.kind, finding.shown, change?.after);
      operator.believe(expected, { state: "present", source: isNew ? change?.after : undefined });
    }
  }
  return findings;
}

function resultOf(
  change: Change,
  operator: Operator,
  findings: ReadonlyMap<string, Finding> | undefined,
  error: string | undefined,
): Pick<Progress, "holds" | "error"> {
  const isConfirmed = findings?.get(slotOf(change))?.verdict === "confirmed";
  const copy = swapCopyOf(change);
  const isCopyLeft =
    change.kind === "rule" &&
    operator.isTouched(copy) &&
    findings?.get(slotOf(copy))?.verdict !== "confirmed" &&
    operator.beliefOf(copy).state !== "absent";
  if (isOld(change, operator) || isConfirmed) {
    return isCopyLeft ? { holds: "unknown", error: `its copy ${copy.name} may still be there` } : { holds: "old" };
  }
  const { state, source } = operator.beliefOf(change);
  const isNew = state !== "doubtful" && source === change.after && (state === "absent") === (change.op === "remove");
  const why = canUndo(change, operator) ? error : "nothing is known that would put it back";
  const gap = state === "absent" && change.op === "update" ? ", and it is now missing from the broker" : "";
  return { holds: isNew ? "new" : "unknown", error: `not undone${gap}${why === undefined ? "" : `: ${why}`}` };
}

function existed(change: Change, operator: Operator): boolean {
  return change.before !== undefined && !operator.wasAbsent(change);
}

function canUndo(change: Change, operator: Operator): boolean {
  return isUndoable(change) || operator.wasAbsent(change);
}

function isOld(change: Change, operator: Operator): boolean {
  if (!operator.isTouched(change)) return true;
  const { state, source } = operator.beliefOf(change);
  if (!existed(change, operator)) return state === "absent";
  return state === "present" && source !== undefined && source === change.before?.source;
}
