// How a run went. Whatever happened, it ends with the state that the plant is in.
import type { ChalkInstance } from "chalk";
import { LotError } from "../../base/errors.js";
import { displayPath } from "../../base/paths.js";
import { maskSecrets } from "../../base/secrets.js";
import { counted, printable, someOf } from "../../base/text.js";
import { nameOf } from "../../broker/connect/address.js";
import { labelOf } from "../../broker/protocol/item.js";
import type { ApplyResult } from "../apply/apply.js";
import type { Change, ChangeProgress, ChangeStatus } from "../plan/change.js";
import { hasChanges, isOutdated, type TargetDeploy } from "../fleet.js";
import type { HistoryHeader } from "../history/record.js";
import { indented, renderTable } from "./table.js";

const COLOURS = {
  planned: "dim",
  applied: "green",
  failed: "red",
  "rolled-back": "yellow",
  skipped: "dim",
  unknown: "magenta",
} as const satisfies Record<ChangeStatus, string>;

const NOUNS = { deploy: "deploy to", rollback: "rollback on", remove: "removal from" } as const;

/** Of a rollback, "applied" would read as deployed, and "rolled back" as a success where it has failed. */
const STATE_LABELS = {
  change: { applied: "applied", restored: "rolled back", needless: "up to date", behind: "not up to date" },
  rollback: { applied: "undone", restored: "not undone", needless: "already undone", behind: "not rolled back" },
} as const;

function stateLabelsOf(command: HistoryHeader["command"]): (typeof STATE_LABELS)[keyof typeof STATE_LABELS] {
  return STATE_LABELS[command === "rollback" ? command : "change"];
}

export function renderProgress(change: Change, { status, error }: ChangeProgress, style: ChalkInstance): string {
  const why = error === undefined ? "" : `: ${indented(printable(error), " ".repeat(15)).trimStart()}`;
  return `  ${style[COLOURS[status]](status.replace("-", " ").padEnd(11))}  ${change.kind.padEnd(6)} ${printable(change.name)}${why}`;
}

export function renderSuccess(
  { broker }: TargetDeploy,
  { progress, isVerified }: ApplyResult,
  command: HistoryHeader["command"],
): string {
  const done = { deploy: "Deployed to", rollback: "Rolled back on", remove: "Removed from" }[command];
  const checked = isVerified ? "read back" : "accepted, but not all read back";
  return `${done} ${printable(nameOf(broker))}: ${counted(progress.size, "change")}, ${checked}.`;
}

/** A run as the history has it, or would. */
export interface HistoryRun {
  readonly command: HistoryHeader["command"];
  /** The folder that holds the history. */
  readonly root: string;
  readonly id: number | undefined;
}

export function deployErrorOf({ broker, applied, plan }: TargetDeploy, error: LotError, run: HistoryRun): LotError {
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
  const holding = (side: ChangeProgress["holds"]): string[] =>
    [...applied.progress].filter(([, { holds }]) => holds === side).map(([change]) => labelOf(change));
  const [changed, unknown] = [holding("new"), holding("unknown")];
  const state = [
    changed.length === applied.progress.size
      ? "The broker accepted every change, but that could not be confirmed."
      : `The broker ${changed.length > 0 ? "is" : "may be"} partly changed.`,
    changed.length > 0 && `Changed: ${someOf(changed, 10)}.`,
    unknown.length > 0 && `In an unknown state: ${someOf(unknown, 10)}.`,
  ];
  return new LotError(kind, `${start}\n${state.filter(Boolean).join(" ")}`, { hint: howToFinish(run) });
}

/** For a fleet in which some brokers are behind. */
export function fleetErrorOf(deploys: readonly TargetDeploy[], command: HistoryHeader["command"]): LotError {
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

/** It names the run, since a bare `lot rollback` undoes the one before if this one turns out to have changed nothing. */
export function howToFinish({ command, root, id }: HistoryRun): string {
  const place = displayPath(root) === "." ? "" : ` in ${displayPath(root)}`;
  if (command === "rollback") return `Run the same \`lot rollback\`${place} again to finish it.`;
  return `Run \`lot rollback${id === undefined ? "" : ` ${id}`}\`${place} to put back the old state, or the same command again to reach the new one.`;
}

/** One word or two for where a broker stands. */
export function stateLabelOf({ plan, applied, error }: TargetDeploy, command: HistoryHeader["command"]): string {
  const words = stateLabelsOf(command);
  if (applied) return { ...words, partial: "PARTLY CHANGED", unknown: "UNKNOWN" }[applied.outcome];
  if (error) return error.kind === "unreachable" ? "unreachable" : "not touched";
  return plan?.changes.length === 0 ? words.needless : "not touched";
}

export function renderFleet(
  deploys: readonly TargetDeploy[],
  command: HistoryHeader["command"],
  style: ChalkInstance,
): string {
  const rows = deploys.map((deploy) => {
    const { broker, plan, applied, error } = deploy;
    const failed = [...(applied?.progress ?? [])].find(([, progress]) => progress.error !== undefined);
    const why = failed ? `${labelOf(failed[0])}: ${failed[1].error ?? ""}` : maskSecrets(error?.message ?? "");
    return [nameOf(broker), stateLabelOf(deploy, command), plan ? String(plan.changes.length) : "", why];
  });
  return renderTable([["Broker", "State", "Changes", ""], ...rows], (text, row, column) => {
    if (row === 0) return style.bold(text);
    const { applied, needless } = stateLabelsOf(command);
    return column !== 1
      ? text
      : text.startsWith(applied) || text.startsWith(needless)
        ? style.green(text)
        : style.red(text);
  });
}
