import type { Diagnostic } from "../base/diagnostic.js";
import type { Broker } from "../broker/connect/resolve-brokers.js";
import type { BrokerSession } from "../broker/session.js";
import type { Snapshot } from "../broker/state/take-snapshot.js";
import type { DesiredItem } from "./plan/change.js";
import type { Concern } from "./checks/concern.js";
import type { HistoryRecord } from "./history/record.js";
import type { Difference } from "./plan/plan-changes.js";

/** What a deploy, a rollback or a remove would do to one broker, and all that there is to know before a yes. */
export interface BrokerPlan extends Difference {
  readonly snapshot: Snapshot;
  /** What the plan counts on the broker holding afterwards, changed or not. */
  readonly wanted: readonly DesiredItem[];
  readonly concerns: readonly Concern[];
  /** The lint findings that stop it. */
  readonly diagnostics: readonly Diagnostic[];
  /** The run that it undoes. */
  readonly undoes?: number;
}

/** It only reads. `history` is that of this broker. */
export type Planner = (
  session: BrokerSession,
  broker: Broker,
  history: readonly HistoryRecord[],
) => Promise<BrokerPlan>;

export function isRefused({ concerns, diagnostics }: BrokerPlan): boolean {
  return diagnostics.length > 0 || concerns.some(({ level }) => level === "refusal");
}
