// The flags, the output and the exit code that `plan`, `deploy`, `rollback` and `remove` share.
import type { Command } from "commander";
import { printable, renderJson } from "../../base/text.js";
import { nameOf } from "../../broker/connect/address.js";
import { isKnownToDiffer, isRefused, planRefusalOf } from "../../deploy/broker-plan.js";
import { hasChanges, isOutdated, plansOf, type TargetDeploy } from "../../deploy/fleet.js";
import type { HistoryRun } from "../../deploy/history/record.js";
import { risksOf } from "../../deploy/plan/risks.js";
import { deploysAsJson } from "../../deploy/render/json.js";
import { outcomeErrorsOf, renderOutcome, renderProgress, stateLabelOf } from "../../deploy/render/outcome.js";
import { renderPlans } from "../../deploy/render/plan.js";
import { runChanges, type ChangeJob, type RunObserver } from "../../deploy/run-changes.js";
import { renderDiagnostics } from "../../lint/report/pretty.js";
import { displayPath } from "../../workspace/display-path.js";
import { projectRootAt } from "../../workspace/locate.js";
import { ExitCode, worstExitCodeOf } from "../exit-code.js";
import { wholeNumber } from "../flags.js";
import type { Terminal } from "../terminal.js";
import { announce, requireYes, timingOf, type BrokerFlags } from "./broker-flags.js";
import { catchInterruption, type Interruption } from "./interruption.js";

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

export async function runChangeCommand(
  job: ChangeJob,
  flags: ChangeFlags,
  terminal: Terminal,
  interruption = catchInterruption(terminal),
): Promise<ExitCode> {
  const { signal } = interruption;
  const options = {
    signal,
    timing: timingOf(flags),
    isDryRun: flags.dryRun === true,
    parallel: flags.parallel,
    undoesAll: flags.rollback !== false,
    wasAsked: !flags.yes,
  };
  const { deploys, wasStarted, failure } = await runChanges(
    job,
    options,
    observerOf(job, flags, terminal, interruption),
  );
  const run = interruption.activeRun ?? { ...job, id: undefined };
  interruption.activeRun = undefined;
  if (flags.format === "json") terminal.print(renderJson(deploysAsJson(deploys, wasStarted), flags.watch ? 0 : 2));
  if (failure) throw failure;

  const errors = deploys.flatMap(({ error }) => error ?? []);
  if (wasStarted) {
    printOutcome(deploys, run, flags, terminal);
    return signal.aborted && deploys.some(isOutdated) ? ExitCode.Interrupted : worstExitCodeOf(errors);
  }
  const refused = planRefusalOf(plansOf(deploys));
  if (refused) {
    const { diagnostics, error } = refused;
    if (diagnostics.length > 0) terminal.note(`\n${renderDiagnostics(diagnostics, terminal.noteStyle)}\n`);
    terminal.reportError(error);
    return worstExitCodeOf([error, ...errors]);
  }
  return errors.length === 0 && flags.check && plansOf(deploys).some(isKnownToDiffer)
    ? ExitCode.No
    : worstExitCodeOf(errors);
}

function observerOf(
  { command, root, brokers }: ChangeJob,
  flags: ChangeFlags,
  terminal: Terminal,
  interruption: Interruption,
): RunObserver {
  const isPretty = flags.format !== "json";
  const isFleet = brokers.length > 1;
  return {
    whilePlanning(work) {
      announce(brokers, terminal);
      return terminal.withProgress("Reading what is there", work);
    },
    onPlanned(deploys) {
      printPlans(deploys, flags, terminal);
    },
    async confirm(deploys) {
      const [only] = deploys;
      const where = only && deploys.length === 1 ? nameOf(only.broker) : `${deploys.length} brokers`;
      await requireYes(`Apply to ${where}?`, flags.yes, terminal);
      if (isPretty) terminal.print("");
    },
    onSending(id) {
      interruption.activeRun = { command, root, id };
    },
    // The brokers of a fleet wait side by side, and a terminal has room for one spinner.
    whileWaiting: (text, work) => (isFleet ? work() : terminal.withProgress(text, work)),
    onProgress(change, progress) {
      if (isFleet) return;
      if (isPretty) terminal.print(renderProgress(change, progress, terminal.style));
      else if (progress.error !== undefined) terminal.note(renderProgress(change, progress, terminal.noteStyle));
    },
    onDone(deploy) {
      if (isFleet)
        terminal.note(terminal.noteStyle.dim(printable(`${nameOf(deploy.broker)}: ${stateLabelOf(deploy, command)}`)));
    },
  };
}

/** With --format json, the plans go to standard error, and only if they are refused or a person must answer. */
function printPlans(deploys: readonly TargetDeploy[], flags: ChangeFlags, terminal: Terminal): void {
  const plans = plansOf(deploys);
  const isJson = flags.format === "json";
  const willAsk = !flags.yes && !flags.dryRun && terminal.isInteractive;
  if (plans.length > 0 && (!isJson || willAsk || plans.some(isRefused))) {
    const [print, style] = isJson ? [terminal.note, terminal.noteStyle] : [terminal.print, terminal.style];
    print(renderPlans(deploys, style));
    const risks = risksOf(plans.flatMap(({ changes }) => changes));
    if (risks !== "") print(style.bold(risks));
  }
  for (const { error } of deploys) if (error) terminal.reportError(error);
}

function printOutcome(deploys: readonly TargetDeploy[], run: HistoryRun, flags: ChangeFlags, terminal: Terminal): void {
  if (flags.format !== "json" && deploys.some(hasChanges))
    terminal.print(renderOutcome(deploys, run.command, terminal.style));
  if (run.id !== undefined && projectRootAt(process.cwd()) !== run.root) {
    const folder = printable(displayPath(run.root));
    terminal.note(
      `This is run ${run.id} in the history of ${folder}. Run \`lot history\` and \`lot rollback\` in that folder.`,
    );
  }
  outcomeErrorsOf(deploys, run).forEach(terminal.reportError);
}
