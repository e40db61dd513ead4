// Plans and applies changes on any number of brokers. Each broker is all or nothing, and the others start only after
// the first has succeeded.
import { LotError } from "../base/errors.js";
import { mapConcurrently, READ_CONCURRENCY } from "../broker/concurrency.js";
import type { Broker } from "../broker/connect/resolve-brokers.js";
import { BrokerSession, type Timing } from "../broker/session.js";
import { applyChanges, type ApplyResult, type WhileWaiting } from "./apply/apply.js";
import { recheck } from "./apply/recheck.js";
import { isEmptyPlan, type BrokerPlan, type Planner } from "./broker-plan.js";
import { applyProject } from "./broker-project/apply-project.js";
import { recheckProject } from "./broker-project/read-project.js";
import { preparePostDeployChecks } from "./checks/post-deploy.js";
import { Journal } from "./history/journal.js";
import { loadHistory, nextRunId, type HistoryHeader, type RunCommand } from "./history/record.js";
import { recordSeen } from "./history/seen.js";
import type { Change, ChangeProgress } from "./plan/change.js";
import { projectRecordOf } from "./plan/project-change.js";

/** The plan and the result for one broker of a run. */
export interface TargetDeploy {
  readonly broker: Broker;
  /** Undefined if the broker could not be read. */
  readonly plan?: BrokerPlan;
  /** Undefined unless changes were sent. */
  readonly applied?: ApplyResult;
  /** Why it could not be planned, or why applying stopped. */
  readonly error?: LotError;
}

export interface FleetOptions {
  /** The folder that holds the history. */
  readonly root: string;
  readonly timing: Timing;
  readonly signal?: AbortSignal;
}

export interface FleetApplyOptions {
  readonly command: RunCommand;
  readonly parallel: number;
  readonly undoesAll: boolean;
  /** Whether the user was prompted, which may have let the plan go stale. */
  readonly wasAsked: boolean;
  /** Called for each broker just before its first change, with the run's number in the history. */
  readonly onSending: (runId: number) => void;
  readonly onProgress: (change: Change, progress: ChangeProgress) => void;
  readonly whileWaiting: WhileWaiting;
  readonly onDone: (deploy: TargetDeploy) => void;
}

export class Fleet {
  #deploys: TargetDeploy[] = [];
  readonly #options: FleetOptions;
  readonly #links = new Map<Broker, { session: BrokerSession; plannedAt: number }>();

  constructor(options: FleetOptions) {
    this.#options = options;
  }

  get deploys(): readonly TargetDeploy[] {
    return this.#deploys;
  }

  /** The brokers that have changes to apply. None if the first broker could not be planned. */
  get toApply(): readonly TargetDeploy[] {
    if (this.#deploys[0]?.error) return [];
    return this.#deploys.filter(hasChanges);
  }

  /** The connections stay open until `close`. */
  async plan(brokers: readonly Broker[], planner: Planner): Promise<void> {
    const { root, timing, signal } = this.#options;
    const histories = new Map(brokers.map((broker) => [broker, loadHistory(root, broker.url)]));
    this.#deploys = await mapConcurrently(READ_CONCURRENCY, brokers, (broker) =>
      catching({ broker }, async () => {
        const session = await BrokerSession.open(broker, timing, signal);
        const link = { session, plannedAt: 0 };
        this.#links.set(broker, link);
        const plan = await session.closeOnAbort(signal, () => planner(session, broker, histories.get(broker) ?? []));
        link.plannedAt = performance.now();
        return { plan };
      }),
    );
    signal?.throwIfAborted();
  }

  async apply(options: FleetApplyOptions): Promise<void> {
    const [first, ...rest] = this.toApply;
    if (!first) return;
    const id = nextRunId(this.#options.root);
    const run = async (deploy: TargetDeploy): Promise<TargetDeploy> => {
      if (this.#options.signal?.aborted) return deploy;
      const done = await catching(deploy, () => this.#applyTo(deploy, id, options));
      this.#deploys = this.#deploys.map((each) => (each === deploy ? done : each));
      this.#links.get(deploy.broker)?.session.close();
      options.onDone(done);
      return done;
    };
    if (!(await run(first)).error) await mapConcurrently(options.parallel, rest, run);
  }

  /** Records what needs no change. After a rollback that found nothing left to undo, the next one goes further back. */
  recordUnchanged(): void {
    const { root } = this.#options;
    const id = nextRunId(root);
    for (const { broker, plan } of this.#deploys) {
      recordSeen(root, broker.url, plan?.seen ?? []);
      if (plan?.undoes === undefined || !isEmptyPlan(plan)) continue;
      new Journal(root, { ...headerOf(broker, plan), id, command: "rollback" }).finish("applied");
    }
  }

  close(): void {
    for (const { session } of this.#links.values()) session.close();
  }

  async #applyTo(
    { broker, plan }: TargetDeploy,
    id: number,
    options: FleetApplyOptions,
  ): Promise<Partial<TargetDeploy>> {
    const { root, timing, signal } = this.#options;
    const link = this.#links.get(broker);
    if (!plan || !link) return {};
    const { session, plannedAt } = link;
    const isRecent = !options.wasAsked && performance.now() - plannedAt < timing.settleMs;
    await options.whileWaiting("Checking that the plan still holds", () =>
      session.closeOnAbort(signal, async () => {
        await recheck(session, plan, isRecent);
        if (plan.project) await recheckProject(session, plan.project);
      }),
    );

    const runPostDeployChecks = preparePostDeployChecks(session, plan.changes, plan.wanted);
    const header = { ...headerOf(broker, plan), id, command: options.command };
    const journal = new Journal(root, header, plan.project?.from.archive);
    options.onSending(id);
    const { whileWaiting, undoesAll, onProgress } = options;
    const how = { journal, whileWaiting, undoesAll, signal, onProgress };
    const applied = await (plan.project
      ? applyProject(session, plan, plan.project, how)
      : applyChanges(session, plan, how));
    journal.finish(applied.outcome);
    if (applied.error) return { applied, error: applied.error };
    const warnings = [
      ...applied.warnings,
      ...(journal.failure ? [`The history is incomplete. ${journal.failure.message}`] : []),
      ...(await runPostDeployChecks(applied.changedAt, signal)),
    ];
    return { applied: { ...applied, warnings } };
  }
}

export function plansOf(deploys: readonly TargetDeploy[]): BrokerPlan[] {
  return deploys.flatMap(({ plan }) => plan ?? []);
}

export function hasChanges({ plan }: TargetDeploy): boolean {
  return plan !== undefined && !isEmptyPlan(plan);
}

/** Whether the broker is not known to be up to date. */
export function isOutdated({ plan, applied }: TargetDeploy): boolean {
  return !isEmptyPlan(plan) && applied?.outcome !== "applied";
}

function headerOf(
  { url, name, username }: Broker,
  { changes, undoes, project }: BrokerPlan,
): Omit<HistoryHeader, "format" | "startedAt" | "id" | "command"> {
  return { url, target: name, username, undoes, changes, project: project && projectRecordOf(project) };
}

/** Stores a `LotError` as this broker's result, so that the other brokers go on. */
async function catching(deploy: TargetDeploy, work: () => Promise<Partial<TargetDeploy>>): Promise<TargetDeploy> {
  try {
    return { ...deploy, ...(await work()) };
  } catch (error) {
    if (error instanceof LotError) return { ...deploy, error };
    throw error;
  }
}
