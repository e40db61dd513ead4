// Lock, plan, ask, apply: the one way in which `plan`, `deploy`, `rollback` and `remove` change a broker.
// It prints nothing and asks nobody: the caller does both, through a `RunObserver`.
import { LotError } from "../base/errors.js";
import type { Broker } from "../broker/connect/resolve-brokers.js";
import type { Timing } from "../broker/session.js";
import { isRefused, type Planner } from "./broker-plan.js";
import { Fleet, plansOf, type FleetApplyOptions, type TargetDeploy } from "./fleet.js";
import { lockFolder } from "./history/lock.js";
import type { RunCommand } from "./history/record.js";

export interface ChangeJob {
  readonly command: RunCommand;
  /** The folder that holds the history. */
  readonly root: string;
  readonly brokers: readonly Broker[];
  readonly planner: Planner;
}

export interface RunOptions extends Pick<FleetApplyOptions, "parallel" | "undoesAll" | "wasAsked"> {
  readonly timing: Timing;
  readonly signal: AbortSignal;
  /** Stop after planning. */
  readonly isDryRun: boolean;
}

/** The calls come in this order, followed by those of `FleetApplyOptions`. */
export interface RunObserver extends Pick<FleetApplyOptions, "onSending" | "onProgress" | "whileWaiting" | "onDone"> {
  readonly whilePlanning: (work: () => Promise<void>) => Promise<void>;
  readonly onPlanned: (deploys: readonly TargetDeploy[]) => void;
  /** Throws unless the user agrees to change these brokers. */
  readonly confirm: (deploys: readonly TargetDeploy[]) => Promise<void>;
}

export interface RunResult {
  /** One for each broker of the job. */
  readonly deploys: readonly TargetDeploy[];
  /** False if the run ended with its plans: it was a dry run, or it was refused or declined. */
  readonly wasStarted: boolean;
  /** The exception that ended the run, if one did. It is returned, since the state of each broker must still be reported. */
  readonly failure?: Error;
}

export async function runChanges(job: ChangeJob, options: RunOptions, observer: RunObserver): Promise<RunResult> {
  const { command, root, brokers, planner } = job;
  const fleet = new Fleet({ root, timing: options.timing, signal: options.signal });
  let unlock: (() => void) | undefined;
  let wasStarted = false;
  try {
    if (!options.isDryRun) unlock = lockFolder(root);
    await observer.whilePlanning(() => fleet.plan(brokers, planner));
    observer.onPlanned(fleet.deploys);
    if (options.isDryRun || plansOf(fleet.deploys).some(isRefused)) return { deploys: fleet.deploys, wasStarted };

    if (fleet.toApply.length > 0) await observer.confirm(fleet.toApply);
    fleet.recordUnchanged();
    wasStarted = true;
    await fleet.apply({ ...options, ...observer, command });
    return { deploys: fleet.deploys, wasStarted };
  } catch (cause) {
    const error = cause instanceof LotError ? cause : undefined;
    const deploys = fleet.deploys.length > 0 ? fleet.deploys : brokers.map((broker) => ({ broker, error }));
    return { deploys, wasStarted, failure: cause as Error };
  } finally {
    fleet.close();
    unlock?.();
  }
}
