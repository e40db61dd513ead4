// Reads what a broker holds as projects. It changes nothing.
import { LotError } from "../../base/errors.js";
import { someOf } from "../../base/text.js";
import { itemKeyOf } from "../../broker/protocol/item.js";
import type { Snapshot } from "../../broker/protocol/snapshot.js";
import type { BrokerSession } from "../../broker/session.js";
import { downloadProject, listProjects, type BrokerProjects } from "../../broker/state/projects.js";
import { takeSnapshot } from "../../broker/state/take-snapshot.js";
import { contentOfArchive, swapProjectOf } from "../../compile/archive.js";
import type { DesiredItem } from "../plan/change.js";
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

export function definitionsIn(archive: Uint8Array | undefined): DesiredItem[] {
  return archive ? contentOfArchive(archive).definitions.map(({ kind, name, source }) => ({ kind, name, source })) : [];
}

/** Whether the project runs, under its own name or as the copy that a killed run left active. */
export function isActive({ name, projects: { active } }: ProjectOnBroker): boolean {
  return active === name || active === swapProjectOf(name);
}

/**
 * The broker as if it held only the project `name`. A text that the broker does not show, or shows masked, comes from
 * the download, and so do all if the project is not active.
 */
export async function snapshotOfProject(session: BrokerSession, name: string): Promise<Snapshot> {
  const found = await readProject(session, name);
  const archive = isActive(found) ? found.activeArchive : found.stored;
  if (!archive) {
    const { stored } = found.projects;
    throw new LotError("refused", `${session.address.url} has no broker project ${name}.`, {
      hint: stored.length > 0 ? `It has ${someOf(stored)}.` : "It has none.",
    });
  }
  const items = definitionsIn(archive);
  const snapshot = await takeSnapshot(session, { items });
  const held = items.map((item): [string, DesiredItem] => {
    const { owner, source } = snapshot.held.get(itemKeyOf(item)) ?? {};
    const isHotfixed =
      isActive(found) && owner !== undefined && source !== undefined && !showsSource(item.kind, source, item.source);
    return [itemKeyOf(item), isHotfixed ? { ...item, source } : item];
  });
  return { ...snapshot, held: new Map(held) };
}
