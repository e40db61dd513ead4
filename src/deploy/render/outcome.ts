// Renders the progress and the result of a run. Every failure ends by saying what state the broker is in.
import type { ChalkInstance } from "chalk";
import { LotError } from "../../base/errors.js";
import { maskSecrets } from "../../base/secrets.js";
import { renderTable } from "../../base/table.js";
import { counted, indented, joinLines, printable, someOf } from "../../base/text.js";
import { nameOf } from "../../broker/connect/address.js";
import { labelOf, type BrokerItem } from "../../broker/protocol/item.js";
import { displayPath } from "../../workspace/display-path.js";
import type { ApplyResult } from "../apply/apply.js";
import { isEmptyPlan } from "../broker-plan.js";
import { warning } from "../checks/concern.js";
import { hasChanges, isOutdated, type TargetDeploy } from "../fleet.js";
import type { HistoryRun, RunCommand } from "../history/record.js";
import type { Change, ChangeProgress, ChangeStatus } from "../plan/change.js";
import { renderConcern } from "./plan.js";

const COLOURS = {
  planned: "dim",
  applied: "green",
  failed: "red",
  "rolled-back": "yellow",
  skipped: "dim",
  unknown: "magenta",
} as const satisfies Record<ChangeStatus, string>;

const NOUNS = { deploy: "deploy to", rollback: "rollback on", remove: "removal from" } as const;

/** A rollback has labels of its own: "applied" would read as deployed, and "rolled back" as success where it has failed. */
const STATE_LABELS = {
  change: { applied: "applied", restored: "rolled back", needless: "up to date", behind: "not up to date" },
  rollback: { applied: "undone", restored: "not undone", needless: "already undone", behind: "not rolled back" },
} as const;

function stateLabelsOf(command: RunCommand): (typeof STATE_LABELS)[keyof typeof STATE_LABELS] {
  return STATE_LABELS[command === "rollback" ? command : "change"];
}

export function renderProgress(change: Change, { status, error }: ChangeProgress, style: ChalkInstance): string {
  const why = error === undefined ? "" : `: ${indented(printable(error), " ".repeat(15)).trimStart()}`;
  return `  ${style[COLOURS[status]](status.replace("-", " ").padEnd(11))}  ${change.kind.padEnd(6)} ${printable(change.name)}${why}`;
}

function renderSuccess({ broker }: TargetDeploy, { progress, isVerified }: ApplyResult, command: RunCommand): string {
  const done = { deploy: "Deployed to", rollback: "Rolled back on", remove: "Removed from" }[command];
  const checked = isVerified ? "read back" : "accepted, but not all read back";
  return `${done} ${printable(nameOf(broker))}: ${counted(progress.size, "change")}, ${checked}.`;
}

/** The report after the changes: the warnings, then one line for a single broker or a table for a fleet. */
export function renderOutcome(deploys: readonly TargetDeploy[], command: RunCommand, style: ChalkInstance): string {
  const isFleet = deploys.length > 1;
  const lines = deploys.flatMap((deploy) => {
    const { broker, applied } = deploy;
    const warnings = (applied?.warnings ?? []).map((message) =>
      renderConcern(warning(isFleet ? `${nameOf(broker)}: ${message}` : message), style),
    );
    return !isFleet && applied?.outcome === "applied"
      ? [...warnings, renderSuccess(deploy, applied, command)]
      : warnings;
  });
  return ["", ...lines, ...(isFleet ? [renderFleet(deploys, command, style)] : [])].join("\n");
}

/** An error for each broker that failed after it was planned, and one that sums up a fleet which is not up to date. */
export function outcomeErrorsOf(deploys: readonly TargetDeploy[], run: HistoryRun): LotError[] {
  const errors = deploys.flatMap((deploy) =>
    deploy.error && deploy.plan ? deployErrorOf(deploy, deploy.error, run) : [],
  );
  return deploys.length > 1 && deploys.some(isOutdated) ? [...errors, fleetErrorOf(deploys, run.command)] : errors;
}

function deployErrorOf({ broker, applied, plan }: TargetDeploy, error: LotError, run: HistoryRun): LotError {
  const { kind, message, hint } = error;
  if (!applied) {
    const isSaid = message.includes("Nothing was sent") || !plan;
    return isSaid ? error : new LotError(kind, `${message} Nothing was changed on ${nameOf(broker)}.`, { hint });
  }
  const start = `The ${NOUNS[run.command]} ${nameOf(broker)} ${kind === "interrupted" ? "was interrupted." : `failed. ${message}`}`;
  if (applied.outcome === "restored") {
    const state = applied.isVerified
      ? "The broker was read back and holds what it held before."
      : "By its replies the broker holds what it held before, but it could not be read back in full.";
    return new LotError(kind, `${start}\n${state}`, { hint });
  }
  const ours = [...applied.progress].filter(([, { isForeign }]) => !isForeign);
  const holding = (side: ChangeProgress["holds"]): BrokerItem[] =>
    ours.filter(([, { holds }]) => holds === side).map(([change]) => change);
  const [changed, unknown] = [holding("new"), holding("unknown")];
  const { changedByOthers = [], missing = [] } = applied;
  const isUndone = changed.length + unknown.length === 0 && !plan?.project;
  const summary = isUndone
    ? `No change of this run remains${applied.outcome === "unknown" ? ", but the broker could not be read back" : ""}.`
    : changed.length === applied.progress.size
      ? `The broker accepted every change${missing.length > 0 ? "" : ", but that could not be confirmed"}.`
      : `The broker ${changed.length > 0 ? "is" : "may be"} partly changed.`;
  const lists = Object.entries({
    Changed: changed,
    "In an unknown state": unknown,
    "Changed by someone else, and left so": changedByOthers,
    "Missing from the broker": missing,
  }).flatMap(([title, items]) => (items.length > 0 ? `${title}: ${someOf(items.map(labelOf), 10)}.` : []));
  const next =
    isUndone || missing.length > 0 ? "`lot plan` shows how the broker differs from the project." : howToFinish(run);
  return new LotError(kind, `${start}\n${[summary, ...lists].join(" ")}`, { hint: next });
}

/** The error for a fleet in which some brokers are not up to date. */
function fleetErrorOf(deploys: readonly TargetDeploy[], command: RunCommand): LotError {
  const behind = deploys.filter(isOutdated);
  const message = `${behind.length} of ${deploys.length} brokers ${behind.length > 1 ? "are" : "is"} ${stateLabelsOf(command).behind}.`;
  const hint = "Once the cause is gone, the same command finishes the job.";
  const first = deploys.find((deploy, index) => (deploy.plan ? hasChanges(deploy) : index === 0));
  const isHeldBack = first?.error && first.error.kind !== "interrupted" && behind.some(({ error }) => !error);
  if (!isHeldBack) return new LotError("refused", message, { hint });
  return new LotError("refused", `${message} ${nameOf(first.broker)} goes first and failed, so no other was touched.`, {
    hint: `${hint} To go on without that broker, name only the others.`,
  });
}

/**
 * The hint for a run that stopped halfway. It names the run, since a bare `lot rollback` would undo the one before if
 * this one changed nothing.
 */
export function howToFinish({ command, root, id }: HistoryRun): string {
  const place = displayPath(root) === "." ? "" : ` in ${displayPath(root)}`;
  if (command === "rollback") return `Run the same \`lot rollback\`${place} again to finish it.`;
  return `Run \`lot rollback${id === undefined ? "" : ` ${id}`}\`${place} to put back the old state, or the same command again to reach the new one.`;
}

/** One or two words for a broker's state after a run. */
export function stateLabelOf({ plan, applied, error }: TargetDeploy, command: RunCommand): string {
  const words = stateLabelsOf(command);
  if (applied) return { ...words, partial: "PARTLY CHANGED", unknown: "UNKNOWN" }[applied.outcome];
  if (error) return error.kind === "unreachable" ? "unreachable" : "not touched";
  return isEmptyPlan(plan) ? words.needless : "not touched";
}

function renderFleet(deploys: readonly TargetDeploy[], command: RunCommand, style: ChalkInstance): string {
  const labels = stateLabelsOf(command);
  const rows = deploys.map((deploy) => {
    const { broker, plan, applied, error } = deploy;
    const failed = [...(applied?.progress ?? [])].find(([, progress]) => progress.error !== undefined);
    const why = failed ? `${labelOf(failed[0])}: ${failed[1].error ?? ""}` : maskSecrets(error?.message ?? "");
    const text = stateLabelOf(deploy, command);
    const paint = text === labels.applied || text === labels.needless ? style.green : style.red;
    return [nameOf(broker), { text, paint }, plan ? String(plan.changes.length) : "", joinLines(why)];
  });
  const header = ["Broker", "State", "Changes"].map((text) => ({ text, paint: style.bold }));
  return renderTable([header, ...rows], { keepsGrid: true }).join("\n");
}
