// `lot status`: what a broker holds, with the health of its routes and the errors of its actions. It only reads.
import { LotError } from "../base/errors.js";
import { KINDS_IN_ORDER } from "../base/kinds.js";
import { compareText } from "../base/text.js";
import type { BrokerItem } from "../broker/protocol/item.js";
import type { DeployedItem, Owner, Snapshot } from "../broker/protocol/snapshot.js";
import type { BrokerSession } from "../broker/session.js";
import {
  healthOfRoutes,
  lastErrorOf,
  pendingAmong,
  type ActionError,
  type RouteHealth,
} from "../broker/state/health.js";
import { listProjects } from "../broker/state/projects.js";
import { takeSnapshot } from "../broker/state/take-snapshot.js";
import { unfinishedIn } from "../deploy/history/last-sent.js";
import { loadHistory } from "../deploy/history/record.js";
import { isDisabled } from "../deploy/plan/sources.js";
import { isBuiltInRule } from "../language/access/built-in-rules.js";

export interface BrokerStatus {
  readonly version?: string;
  readonly protocol: 1 | 2;
  /** Without the broker's own rules. */
  readonly definitions: readonly DefinitionStatus[];
  /** Only if one was asked for. `active` names the project that runs, which may be another. */
  readonly project?: {
    readonly name: string;
    readonly state: "active" | "stored" | "absent";
    readonly active?: string;
  };
  /** The run from this project that has left the broker between two states. */
  readonly unfinishedRun?: number;
}

export interface DefinitionStatus extends BrokerItem {
  /** `deployed` means only that the broker holds it, not that it works. */
  readonly state: "deployed" | "disabled" | "pending" | "unconfirmed";
  readonly owner?: Owner;
  readonly waitsFor?: string;
  readonly route?: RouteHealth;
  readonly lastError?: ActionError;
}

export async function readStatus(session: BrokerSession, projectName?: string): Promise<BrokerStatus> {
  const project = projectName === undefined ? undefined : await projectStatusOf(session, projectName);
  const snapshot = await takeSnapshot(session, { kinds: KINDS_IN_ORDER });
  const held = inListOrder(snapshot).filter((each) => !isBuiltInRule(each, snapshot.version));
  const namesOf = (...kinds: string[]): string[] =>
    held.filter(({ kind }) => kinds.includes(kind)).map(({ name }) => name);
  const pending = await pendingAmong(session, namesOf("action", "model"));
  const health = await healthOfRoutes(session, namesOf("route"), 0);
  const definitions = held.map(({ kind, name, source, owner, isUnconfirmed }): DefinitionStatus => {
    const waitsFor = kind === "action" || kind === "model" ? pending.get(name) : undefined;
    const state = isUnconfirmed
      ? "unconfirmed"
      : isDisabled(source)
        ? "disabled"
        : waitsFor === undefined
          ? "deployed"
          : "pending";
    const route = kind === "route" ? health.get(name) : undefined;
    return {
      kind,
      name,
      state,
      owner,
      waitsFor,
      route,
      lastError: kind === "action" ? lastErrorOf(session, name) : undefined,
    };
  });
  return { version: snapshot.version, protocol: session.dialect === "text" ? 1 : 2, project, definitions };
}

async function projectStatusOf(session: BrokerSession, name: string): Promise<BrokerStatus["project"]> {
  const { stored, active } = await listProjects(session);
  return { name, state: active === name ? "active" : stored.includes(name) ? "stored" : "absent", active };
}

export function inListOrder({ held }: Snapshot): DeployedItem[] {
  const rankOf = ({ kind }: BrokerItem): number => KINDS_IN_ORDER.findIndex((each) => each === kind);
  return [...held.values()].sort((a, b) => rankOf(a) - rankOf(b) || compareText(a.name, b.name));
}

/** The number of the run from `root` that left this broker partly changed. A damaged history is reported, and is no failure. */
export function unfinishedRunOn(url: string, root: string, onDamaged: (error: LotError) => void): number | undefined {
  try {
    return unfinishedIn(loadHistory(root, url))?.id;
  } catch (error) {
    if (!(error instanceof LotError)) throw error;
    onDamaged(error);
    return undefined;
  }
}
