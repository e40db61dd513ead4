// Reads what a broker holds as projects. It changes nothing.
import { isDeepStrictEqual } from "node:util";
import { LotError } from "../../base/errors.js";
import { KINDS_IN_ORDER } from "../../base/kinds.js";
import { someOf } from "../../base/text.js";
import { itemKeyOf, labelOf } from "../../broker/protocol/item.js";
import { isThingTemplate, mayHold, type DeployedItem, type Snapshot } from "../../broker/protocol/snapshot.js";
import type { BrokerSession } from "../../broker/session.js";
import { downloadProject, listProjects, type BrokerProjects } from "../../broker/state/projects.js";
import { parentOf, takeSnapshot } from "../../broker/state/take-snapshot.js";
import { contentOfArchive, filesOfArchive, swapProjectOf } from "../../compile/archive.js";
import { stalePlanError } from "../apply/recheck.js";
import type { DesiredItem } from "../plan/change.js";
import type { ProjectChange } from "../plan/project-change.js";
import { showsSource } from "../plan/rewording.js";

export interface ProjectOnBroker {
  readonly name: string;
  readonly projects: BrokerProjects;
  /** The files under `name`. */
  readonly stored: Uint8Array | undefined;
  /** The files of the active project, whichever that is, and its definitions. */
  readonly activeArchive: Uint8Array | undefined;
  readonly activeDefinitions: readonly DesiredItem[];
}

export async function readProject(session: BrokerSession, name: string): Promise<ProjectOnBroker> {
  const projects = await listProjects(session);
  const download = async (project: string | undefined): Promise<Uint8Array | undefined> =>
    project !== undefined && projects.stored.includes(project) ? downloadProject(session, project) : undefined;
  const stored = await download(name);
  const activeArchive = projects.active === name ? stored : await download(projects.active);
  return { name, projects, stored, activeArchive, activeDefinitions: definitionsIn(activeArchive) };
}

/** Throws if the projects have changed since the plan. Files that the history has not saved would be lost for good. */
export async function recheckProject(session: BrokerSession, change: ProjectChange): Promise<void> {
  const now = await readProject(session, change.name);
  if (now.projects.active !== change.active) throw stalePlanError(session, "which broker project is active");
  if (
    hasSameFiles(now.stored, change.stored) &&
    (!isActive(now) || hasSameFiles(now.activeArchive, change.from.archive))
  )
    return;
  throw stalePlanError(session, `the files of the broker project ${change.name}`);
}

/** Two downloads of one project need not have the same bytes. */
export function hasSameFiles(one: Uint8Array | undefined, other: Uint8Array | undefined): boolean {
  return one && other ? isDeepStrictEqual(filesOfArchive(one), filesOfArchive(other)) : one === other;
}

export function definitionsIn(archive: Uint8Array | undefined): DesiredItem[] {
  return archive ? contentOfArchive(archive).definitions.map(({ kind, name, source }) => ({ kind, name, source })) : [];
}

/** Whether the project runs, under its own name or as the copy that a killed run left active. */
export function isActive({ name, projects: { active } }: ProjectOnBroker): boolean {
  return active === name || active === swapProjectOf(name);
}

/** What runs from a broker project. A broker may list the children of its Things as the project's too: those are left out. */
export function ownedByProject({ held }: Snapshot, archived: readonly DesiredItem[]): DeployedItem[] {
  const keys = new Set(archived.map(itemKeyOf));
  const roots = [...held.values()].filter(({ kind, source }) => kind === "thing" && !isThingTemplate(source));
  return [...held.values()].filter(
    (item) => item.owner?.kind === "project" && (keys.has(itemKeyOf(item)) || !parentOf(item, roots)),
  );
}

export interface ProjectSnapshot extends Snapshot {
  /** The keys of the definitions that are only in the project's files, and do not run. */
  readonly idle?: ReadonlySet<string>;
}

/**
 * The broker as if it held only the project `name`. A text that the broker does not show, or shows masked, comes from
 * the download, and so do all if the project is not active.
 */
export async function snapshotOfProject(
  session: BrokerSession,
  name: string,
  warn: (message: string) => void,
): Promise<ProjectSnapshot> {
  const found = await readProject(session, name);
  const archive = isActive(found) ? found.activeArchive : found.stored;
  if (!archive) {
    const { stored } = found.projects;
    throw new LotError("refused", `${session.address.url} has no broker project ${name}.`, {
      hint: stored.length > 0 ? `It has ${someOf(stored)}.` : "It has none.",
    });
  }
  for (const message of contentOfArchive(archive).warnings) warn(`In the broker project ${name}: ${message}`);
  const items = definitionsIn(archive);
  const snapshot = await takeSnapshot(session, { items, kinds: KINDS_IN_ORDER });
  // A broker may load more than its notebooks show to lot, such as a plain .lot file.
  const running = (isActive(found) ? ownedByProject(snapshot, items) : []).map((item): [string, DeployedItem] => [
    itemKeyOf(item),
    { ...item, owner: undefined },
  ]);
  const held = items.map((item): [string, DesiredItem] => {
    const { owner, source } = snapshot.held.get(itemKeyOf(item)) ?? {};
    const isHotfixed =
      isActive(found) && owner !== undefined && source !== undefined && !showsSource(item.kind, source, item.source);
    return [itemKeyOf(item), isHotfixed ? { ...item, source } : item];
  });
  const idle = items.filter((item) => !isActive(found) || !mayHold(item, snapshot));
  if (isActive(found) && idle.length > 0)
    warn(
      `The broker project ${name} has ${someOf(idle.map(labelOf))}, which the broker does not run: it failed to load, or was removed.`,
    );
  return { ...snapshot, held: new Map([...running, ...held]), idle: new Set(idle.map(itemKeyOf)) };
}
