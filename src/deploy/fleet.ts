// One plan and one yes for any number of brokers. Each is all or nothing, and the first goes alone.
import { LotError } from "../base/errors.js";
import { mapAtOnce, READ_AT_ONCE } from "../broker/concurrency.js";
import type { Broker } from "../broker/connect/resolve-brokers.js";
import { Session, type Timing } from "../broker/session.js";
import { watchAftermath } from "./checks/post-deploy.js";
import { applyChanges, type Applied, type WhileWaiting } from "./apply/apply.js";
import type { BrokerPlan, Planner } from "./broker-plan.js";
import type { Change, Progress } from "./plan/change.js";
import { Journal } from "./history/journal.js";
import { loadHistory, nextRunId, type Header } from "./history/record.js";
import { recheck } from "./apply/recheck.js";

/** Where one broker stands. */
export interface Station {
  readonly broker: Broker;
  /** Undefined if the broker could not be looked at. */
  readonly plan?: BrokerPlan;
  /** Undefined unless changes were sent. */
  readonly applied?: Applied;
  /** What kept it from being planned, or stopped it. */
  readonly error?: LotError;
}

export interface FleetOptions {
  /** The folder that holds the history. */
  readonly root: string;
  readonly timing: Timing;
  readonly signal?: AbortSignal;
}

export interface FleetApplyOptions {
  readonly command: Header["command"];
  readonly parallel: number;
  readonly undoesAll: boolean;
  /** Whether a person has read the plan, which takes time. */
  readonly wasAsked: boolean;
  readonly onProgress?: (change: Change, progress: Progress, broker: Broker) => void;
  readonly whileWaiting: WhileWaiting;
  readonly onDone?: (station: Station) => void;
}

export class Fleet {
  #stations: Station[] = [];
  #runId: number | undefined;
  readonly #options: FleetOptions;
  readonly #links = new Map<Broker, { session: Session; plannedAt: number }>();

  constructor(options: FleetOptions) {
    this.#options = options;
  }

  get stations(): readonly Station[] {
    return this.#stations;
  }

  /** The run's number in the history. Undefined as long as nothing has been sent to any broker. */
  get runId(): number | undefined {
    return this.#runId;
  }

  /** Those to apply changes to: none, if the first broker could not even be looked at. */
  get due(): readonly Station[] {
    if (this.#stations[0]?.error) return [];
    return this.#stations.filter(hasChanges);
  }

  /** The connections stay open until `close`. */
  async plan(brokers: readonly Broker[], planner: Planner): Promise<void> {
    const { root, timing, signal } = this.#options;
    const histories = new Map(brokers.map((broker) => [broker, loadHistory(root, broker.url)]));
    this.#stations = await mapAtOnce(READ_AT_ONCE, brokers, (broker) =>
      catching({ broker }, async () => {
        const session = await Session.open(broker, timing, signal);
        const link = { session, plannedAt: 0 };
        this.#links.set(broker, link);
        const plan = await session.closingOn(signal, () => planner(session, broker, histories.get(broker) ?? []));
        link.plannedAt = performance.now();
        return { plan };
      }),
    );
    signal?.throwIfAborted();
  }

  async apply(options: FleetApplyOptions): Promise<void> {
    const [first, ...rest] = this.due;
    if (!first) return;
    const id = nextRunId(this.#options.root);
    const run = async (station: Station): Promise<Station> => {
      if (this.#options.signal?.aborted) return station;
      const done = await catching(station, () => this.#applyTo(station, id, options));
      this.#stations = this.#stations.map((each) => (each === station ? done : each));
      this.#links.get(station.broker)?.session.close();
      options.onDone?.(done);
      return done;
    };
    if (!(await run(first)).error) await mapAtOnce(options.parallel, rest, run);
  }

  /** Records a rollback that found nothing left to undo, so that the next one goes further back. */
  recordNeedlessUndos(): void {
    const { root } = this.#options;
    const id = nextRunId(root);
    for (const { broker, plan } of this.#stations) {
      if (plan?.undoes === undefined || plan.changes.length > 0) continue;
      new Journal(root, { ...headerOf(broker, plan), id, command: "rollback" }).finish("applied");
    }
  }

  close(): void {
    for (const { session } of this.#links.values()) session.close();
  }

  async #applyTo({ broker, plan }: Station, id: number, options: FleetApplyOptions): Promise<Partial<Station>> {
    const { root, timing, signal } = this.#options;
    const link = this.#links.get(broker);
    if (!plan || !link) return {};
    const { session, plannedAt } = link;
    const isRecent = !options.wasAsked && performance.now() - plannedAt < timing.settleMs;
    await options.whileWaiting("Checking that the plan still holds", () =>
      session.closingOn(signal, () => recheck(session, plan, isRecent)),
    );

    const reportAftermath = watchAftermath(session, plan.changes, plan.wanted);
    const journal = new Journal(root, { ...headerOf(broker, plan), id, command: options.command });
    this.#runId = id;
    const applied = await applyChanges(session, plan.changes, {
      journal,
      whileWaiting: options.whileWaiting,
      undoesAll: options.undoesAll,
      signal,
      onProgress: (change, progress) => options.onProgress?.(change, progress, broker),
    });
    if (applied.error) return { applied, error: applied.error };
    return {
      applied: { ...applied, warnings: [...applied.warnings, ...(await reportAftermath(applied.changedAt, signal))] },
    };
  }
}

export function hasChanges({ plan }: Station): boolean {
  return plan !== undefined && plan.changes.length > 0;
}

/** Whether the broker is not known to be up to date. */
export function isBehind({ plan, applied }: Station): boolean {
  return plan?.changes.length !== 0 && applied?.outcome !== "applied";
}

function headerOf(
  { url, name, username }: Broker,
  { changes, undoes }: BrokerPlan,
): Omit<Header, "format" | "startedAt" | "id" | "command"> {
  return { url, target: name, username, undoes, changes };
}

/** One broker's trouble is its own result, and no reason to drop the others. */
async function catching(station: Station, work: () => Promise<Partial<Station>>): Promise<Station> {
  try {
    return { ...station, ...(await work()) };
  } catch (error) {
    if (error instanceof LotError) return { ...station, error };
    throw error;
  }
}
