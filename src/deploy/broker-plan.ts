import type { Diagnostic } from "../base/diagnostic.js";
import { LotError } from "../base/errors.js";
import { counted } from "../base/text.js";
import type { Broker } from "../broker/connect/resolve-brokers.js";
import type { Snapshot } from "../broker/protocol/snapshot.js";
import type { BrokerSession } from "../broker/session.js";
import type { Concern } from "./checks/concern.js";
import type { HistoryRecord } from "./history/record.js";
import type { SeenItem } from "./history/seen.js";
import type { DesiredItem } from "./plan/change.js";
import type { Difference } from "./plan/plan-changes.js";
import type { ProjectChange } from "./plan/project-change.js";

/** What a deploy, a rollback or a remove would do to one broker, with everything that the user must see before agreeing. */
export interface BrokerPlan extends Difference {
  readonly snapshot: Snapshot;
  /** The items that the broker should hold afterwards, whether they change or not. */
  readonly wanted: readonly DesiredItem[];
  readonly concerns: readonly Concern[];
  /** The lint errors that refuse the plan. */
  readonly diagnostics: readonly Diagnostic[];
  /** If it is there, the definitions change by loading a broker project, and not by a command each. */
  readonly project?: ProjectChange;
  /** The definitions that need no change, though the history has another text or file for them, or none. */
  readonly seen?: readonly Omit<SeenItem, "seenAt">[];
  /** For a rollback, the number of the run that it undoes. */
  readonly undoes?: number;
}

/** Makes the plan for one broker, without changing it. `history` holds the past runs on that broker. */
export type Planner = (
  session: BrokerSession,
  broker: Broker,
  history: readonly HistoryRecord[],
) => Promise<BrokerPlan>;

/** Whether the broker is known to need no command. */
export function isEmptyPlan(plan: BrokerPlan | undefined): boolean {
  return plan?.changes.length === 0 && !plan.project;
}

export function isRefused({ concerns, diagnostics }: BrokerPlan): boolean {
  return diagnostics.length > 0 || concerns.some(({ level }) => level === "refusal");
}

/** Why `plans` may not be applied, with each lint error once however many brokers share it. Undefined if they may. */
export function planRefusalOf(
  plans: readonly BrokerPlan[],
): { error: LotError; diagnostics: Diagnostic[] } | undefined {
  if (!plans.some(isRefused)) return undefined;
  const identity = ({ file, cell, line, column, message }: Diagnostic): string =>
    JSON.stringify([file, cell, line, column, message]);
  const diagnostics = [
    ...new Map(plans.flatMap((plan) => plan.diagnostics).map((each) => [identity(each), each])).values(),
  ];
  const isLint = diagnostics.length > 0;
  const why = isLint ? `${counted(diagnostics.length, "error")} in what it touches` : "the refusal above";
  // Whatever a broker project leaves out is removed.
  const orSkip = plans.some(({ project }) => project) ? "" : ", or leave those definitions out with --skip";
  const hint = isLint ? `Correct them${orSkip}. --no-lint sends them as they are.` : undefined;
  return {
    diagnostics,
    error: new LotError("refused", `This plan cannot be applied, because of ${why}. Nothing was sent.`, { hint }),
  };
}

/** Whether the broker is known to differ, which is what `lot plan --check` fails on. */
export function isKnownToDiffer({ changes }: BrokerPlan): boolean {
  return changes.some(({ isUnverified }) => !isUnverified);
}
