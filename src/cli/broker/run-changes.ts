// Plan, show, ask, apply, report: the one way in which `plan`, `deploy`, `rollback` and `remove` change a broker.
import type { Command } from "commander";
import { LotError } from "../../base/errors.js";
import { displayPath } from "../../base/paths.js";
import { counted, printable, renderJson } from "../../base/text.js";
import { nameOf } from "../../broker/connect/address.js";
import type { Broker } from "../../broker/connect/resolve-brokers.js";
import { isRefused, type Planner } from "../../deploy/broker-plan.js";
import { warning } from "../../deploy/checks/concern.js";
import { Fleet, hasChanges, isOutdated, type TargetDeploy } from "../../deploy/fleet.js";
import type { HistoryHeader } from "../../deploy/history/record.js";
import { lockFolder } from "../../deploy/history/lock.js";
import { risksOf } from "../../deploy/plan/risks.js";
import { deploysAsJson } from "../../deploy/render/json.js";
import {
  deployErrorOf,
  fleetErrorOf,
  renderFleet,
  renderProgress,
  renderSuccess,
  stateLabelOf,
  type HistoryRun,
} from "../../deploy/render/outcome.js";
import { renderConcern, renderPlans } from "../../deploy/render/plan.js";
import { renderDiagnostics } from "../../lint/report/pretty.js";
import { projectRootAt } from "../../workspace/locate.js";
import { ExitCode } from "../exit-code.js";
import { wholeNumber } from "../flags.js";
import type { Terminal } from "../terminal.js";
import { announce, requireYes, timingOf, type BrokerFlags } from "./broker-flags.js";
import { worstOf } from "./each-broker.js";
import { catchInterruption } from "./interruption.js";
import { batchLines } from "./line-batch.js";

export interface ChangeFlags extends BrokerFlags {
  readonly yes?: boolean;
  readonly dryRun?: boolean;
  /** With `dryRun`: whether a difference is a failure. */
  readonly check?: boolean;
  readonly rollback?: boolean;
  readonly parallel: number;
  readonly watch?: boolean;
}

export function withChangeFlags(command: Command): Command {
  return command
    .option("-y, --yes", "apply without asking")
    .option("--dry-run", "only show the plan")
    .option("--force", "go on in spite of a refusal in the plan")
    .option("--parallel <n>", "how many brokers to change at once, after the first", wholeNumber(1), 8);
}

export interface Job {
  readonly command: HistoryHeader["command"];
  /** The folder that holds the history. */
  readonly root: string;
  readonly brokers: readonly Broker[];
  readonly planner: Planner;
}

export async function runChanges(
  job: Job,
  flags: ChangeFlags,
  terminal: Terminal,
  interruption = catchInterruption(terminal),
): Promise<ExitCode> {
  const fleet = new Fleet({ root: job.root, timing: timingOf(flags), signal: interruption.signal });
  const currentRun = (): HistoryRun => ({ command: job.command, root: job.root, id: fleet.runId });
  let unlock: (() => void) | undefined;
  let wasStarted = false;
  let failure: LotError | undefined;
  try {
    if (!flags.dryRun) unlock = lockFolder(job.root);
    announce(job.brokers, terminal);
    await terminal.withProgress("Reading what is there", () => fleet.plan(job.brokers, job.planner));
    const stop = showPlans(fleet, flags, terminal);
    if (stop !== undefined) return stop;
    if (fleet.toApply.length > 0) await askFor(fleet.toApply, flags, terminal);
    fleet.recordNeedlessUndos();
    wasStarted = true;
    interruption.currentRun = currentRun;
    if (fleet.toApply.length > 0) await applyPlans(fleet, job, flags, terminal);
    return conclude(fleet.deploys, currentRun(), flags, terminal, interruption.signal);
  } catch (error) {
    if (error instanceof LotError) failure = error;
    throw error;
  } finally {
    interruption.currentRun = undefined;
    fleet.close();
    unlock?.();
    if (flags.format === "json") {
      const deploys =
        fleet.deploys.length > 0 ? fleet.deploys : job.brokers.map((broker) => ({ broker, error: failure }));
      if (flags.watch) terminal.print(renderJson(deploysAsJson(deploys, wasStarted), 0));
      else terminal.printJson(deploysAsJson(deploys, wasStarted));
    }
  }
}

/** Returns an exit code if the run ends here. */
function showPlans({ deploys }: Fleet, flags: ChangeFlags, terminal: Terminal): ExitCode | undefined {
  const plans = deploys.flatMap(({ plan }) => plan ?? []);
  const errors = deploys.flatMap(({ error }) => error ?? []);
  const isForEyes =
    flags.format !== "json" || plans.some(isRefused) || (!flags.yes && !flags.dryRun && terminal.isInteractive);
  const [say, style] = flags.format === "json" ? [terminal.note, terminal.noteStyle] : [terminal.print, terminal.style];
  if (plans.length > 0 && isForEyes) say(renderPlans(deploys, style));
  const risks = risksOf(plans.flatMap(({ changes }) => changes));
  if (risks !== "" && isForEyes) say(style.bold(risks));
  for (const error of errors) terminal.reportError(error);

  if (plans.some(isRefused)) {
    const findings = plans.flatMap(({ diagnostics }) => diagnostics);
    const distinct = [
      ...new Map(
        findings.map((each) => [JSON.stringify([each.file, each.cell, each.line, each.column, each.message]), each]),
      ).values(),
    ];
    if (distinct.length > 0) terminal.note(`\n${renderDiagnostics(distinct, terminal.noteStyle)}\n`);
    const why = distinct.length > 0 ? `${counted(distinct.length, "error")} in what it touches` : "the refusal above";
    const refused = new LotError("refused", `This plan cannot be applied, because of ${why}. Nothing was sent.`, {
      hint:
        distinct.length > 0
          ? "Correct them, or leave those definitions out with --skip. --no-lint sends them as they are."
          : undefined,
    });
    terminal.reportError(refused);
    return worstOf([refused, ...errors]);
  }
  if (flags.dryRun) {
    const differs = plans.some(({ changes }) => changes.some(({ isUnverified }) => !isUnverified));
    return errors.length === 0 && flags.check && differs ? ExitCode.No : worstOf(errors);
  }
  return undefined;
}

async function askFor(due: readonly TargetDeploy[], flags: ChangeFlags, terminal: Terminal): Promise<void> {
  const [first] = due;
  const where = due.length > 1 ? `${due.length} brokers` : first ? nameOf(first.broker) : "";
  await requireYes(`Apply to ${where}?`, flags.yes, terminal);
}

async function applyPlans(
  fleet: Fleet,
  { command, brokers }: Job,
  flags: ChangeFlags,
  terminal: Terminal,
): Promise<void> {
  const isPretty = flags.format !== "json";
  const isAlone = brokers.length === 1;
  if (isPretty) terminal.print("");
  const lines = batchLines(terminal.print);
  const applying = fleet.apply({
    command,
    parallel: flags.parallel,
    undoesAll: flags.rollback !== false,
    wasAsked: !flags.yes,
    // The brokers of a fleet wait side by side, and a terminal has room for one spinner.
    whileWaiting(text, work) {
      lines.flush();
      return isAlone ? terminal.withProgress(text, work) : work();
    },
    onProgress(change, progress) {
      if (!isAlone) return;
      if (isPretty) lines.add(renderProgress(change, progress, terminal.style));
      else if (progress.error !== undefined) terminal.note(renderProgress(change, progress, terminal.noteStyle));
    },
    onDone(deploy) {
      if (!isAlone)
        terminal.note(terminal.noteStyle.dim(printable(`${nameOf(deploy.broker)}: ${stateLabelOf(deploy, command)}`)));
    },
  });
  await applying.finally(lines.flush);
}

function conclude(
  deploys: readonly TargetDeploy[],
  run: HistoryRun,
  flags: ChangeFlags,
  terminal: Terminal,
  signal: AbortSignal,
): ExitCode {
  const isPretty = flags.format !== "json";
  const isAlone = deploys.length === 1;
  const isAnyDue = deploys.some(hasChanges);
  if (isPretty && isAnyDue) terminal.print("");
  for (const deploy of deploys) {
    const { broker, applied } = deploy;
    for (const message of isPretty ? (applied?.warnings ?? []) : []) {
      terminal.print(renderConcern(warning(isAlone ? message : `${nameOf(broker)}: ${message}`), terminal.style));
    }
    if (isPretty && isAlone && applied?.outcome === "applied")
      terminal.print(renderSuccess(deploy, applied, run.command));
  }
  if (isPretty && !isAlone && isAnyDue) terminal.print(renderFleet(deploys, run.command, terminal.style));
  if (run.id !== undefined && projectRootAt(process.cwd()) !== run.root) {
    const folder = printable(displayPath(run.root));
    terminal.note(
      `This is run ${run.id} in the history of ${folder}. Run \`lot history\` and \`lot rollback\` in that folder.`,
    );
  }

  // What could not even be planned has been reported with the plans.
  for (const deploy of deploys) {
    if (deploy.error && deploy.plan) terminal.reportError(deployErrorOf(deploy, deploy.error, run));
  }
  const errors = deploys.flatMap(({ error }) => error ?? []);
  if (signal.aborted && deploys.some(isOutdated)) errors.push(new LotError("interrupted", "Interrupted."));
  if (!isAlone && deploys.some(isOutdated)) terminal.reportError(fleetErrorOf(deploys, run.command));
  return worstOf(errors);
}
