// Turns the plan of a deploy or a rollback into one that replaces a broker project.
import { LotError } from "../../base/errors.js";
import { someOf } from "../../base/text.js";
import { secretsIn } from "../../broker/protocol/command.js";
import { itemKeyOf, labelOf } from "../../broker/protocol/item.js";
import { mayHold, type Snapshot } from "../../broker/protocol/snapshot.js";
import type { BrokerSession } from "../../broker/session.js";
import { downloadProject } from "../../broker/state/projects.js";
import { takeSnapshot } from "../../broker/state/take-snapshot.js";
import { archiveOf, archiveSizeFault, filesOfArchive, notebookNameOf, swapProjectOf } from "../../compile/archive.js";
import { refusal, warning, type Concern } from "../checks/concern.js";
import { refuseDrift } from "../checks/drift.js";
import { lastSentOf, type LastSent } from "../history/last-sent.js";
import { loadSavedArchive, type HistoryRecord } from "../history/record.js";
import { isDefinition, type Change, type DesiredItem } from "../plan/change.js";
import type { Difference } from "../plan/plan-changes.js";
import type { ProjectChange, ProjectRecord } from "../plan/project-change.js";
import { isSameSource } from "../plan/sources.js";
import { withChildren } from "../plan/thing-children.js";
import { compareProject, hasSource } from "./compare-project.js";
import { definitionsIn, isActive, readProject, type ProjectOnBroker } from "./read-project.js";

export interface ProjectPlan extends Difference {
  readonly project: ProjectChange | undefined;
  readonly concerns: readonly Concern[];
}

/** `single` is the plan by single commands, of which the settings and the pruning of ad hoc definitions stay. */
export function planProjectDeploy(
  found: ProjectOnBroker,
  snapshot: Snapshot,
  history: readonly HistoryRecord[],
  {
    definitions,
    single,
    lastSent,
    isForced,
  }: { definitions: readonly DesiredItem[]; single: Difference; lastSent: LastSent; isForced: boolean },
): ProjectPlan {
  const { name, projects } = found;
  const archive = archiveOf(name, definitions);
  const goal = { archive, active: name, loaded: definitions, adHoc: [] };
  const inArchive = new Set(found.activeDefinitions.map(itemKeyOf));
  const pruned = single.changes.filter((change) => change.op === "remove" && !inArchive.has(itemKeyOf(change)));
  const { changes, project } = compareProject(found, snapshot, lastSent, goal, pruned);

  const last = history.findLast((record) => record.project?.name === name && record.outcome !== "restored");
  const ours =
    last?.project &&
    new Set([...last.project.loadedAfter, ...(last.outcome === "applied" ? [] : last.project.loadedBefore)]);
  const isAddedByOthers = (change: Change): boolean =>
    change.op === "remove" && !pruned.includes(change) && ours?.has(itemKeyOf(change)) === false;
  const changed = new Set(changes.map(itemKeyOf));
  const concerns = project ? warningsOfSwitch(project) : [];
  if (projects.active !== undefined && !isActive(found)) {
    const message = `The broker project ${projects.active} is active, and loading ${name} would stop it.`;
    concerns.unshift(
      refusal(message, `To replace its definitions, give --project ${projects.active}. --force stops it and goes on.`),
    );
  }
  if (project && projects.active !== undefined && !found.activeArchive) {
    const message = `Definitions run from the broker project ${projects.active}, which the broker does not list. So lot cannot save it, and could not put it back.`;
    concerns.unshift(refusal(message, "--force goes on."));
  }
  if (project && project.to.archive !== project.stored) concerns.push(...checkArchive(found, archive, definitions));
  return {
    changes: [
      ...single.changes.filter((change) => !isDefinition(change)),
      ...withChildren(
        changes.map((change) => (isAddedByOthers(change) ? { ...change, isDrifted: true } : change)),
        snapshot,
        name,
      ),
    ],
    unchanged: definitions.filter((each) => !changed.has(itemKeyOf(each))).length,
    brokerOnly: single.brokerOnly.filter((each) => !changed.has(itemKeyOf(each))),
    project: project && { ...project, validates: !isForced },
    concerns,
  };
}

/** The way back to the projects as they were before the run of `record`. `wanted` is what runs then. */
export async function planProjectRollback(
  session: BrokerSession,
  record: HistoryRecord & { readonly project: ProjectRecord },
  history: readonly HistoryRecord[],
  root: string,
): Promise<Pick<ProjectPlan, "changes" | "project" | "concerns"> & { snapshot: Snapshot; wanted: DesiredItem[] }> {
  const { name, hasArchive, active, loadedBefore, adHoc } = record.project;
  const archive = hasArchive ? loadSavedArchive(root, record) : undefined;
  const found = await readProject(session, name);
  const isOther = active !== undefined && active !== name;
  if (isOther && !found.projects.stored.includes(active)) {
    throw new LotError(
      "refused",
      `The broker project ${active} was active before run ${record.id}, and the broker no longer has it.`,
    );
  }
  const loaded = definitionsIn(isOther ? await downloadProject(session, active) : archive).filter((each) =>
    loadedBefore.includes(itemKeyOf(each)),
  );
  const items = [...loaded, ...adHoc, ...found.activeDefinitions, ...record.changes];
  const snapshot = await takeSnapshot(session, { items, kinds: ["rule"], needsFresh: true });
  const { changes, project } = compareProject(found, snapshot, lastSentOf(history), { archive, active, loaded, adHoc });

  // The old archive replaces all, also what no run from here has touched since. Any difference there is someone else's.
  const touched = new Set(history.flatMap((each) => (each.id >= record.id ? each.changes.map(itemKeyOf) : [])));
  const isOthers = (change: Change): boolean =>
    isActive(found) &&
    !touched.has(itemKeyOf(change)) &&
    // An archive that a rollback has put back may hold a definition that never loaded.
    (change.op !== "remove" || mayHold(change, snapshot)) &&
    !(change.after !== undefined && isSameSource(change.kind, change.before?.source, change.after));
  const marked = changes.map((change) => (isOthers(change) ? { ...change, isDrifted: true } : change));
  const concerns = [
    ...refuseDrift(marked.filter((change) => change.op === "create" && isOthers(change))),
    ...(project ? warningsOfSwitch(project) : []),
  ];
  const now = found.projects.active;
  if (now !== undefined && now !== active && !isActive(found)) {
    concerns.unshift(
      refusal(`The broker project ${now} is active by now, and this would stop it.`, "--force goes on."),
    );
  }
  const lost = adHoc.filter((item) => !hasSource(item) && !snapshot.held.get(itemKeyOf(item))?.isAdHoc);
  if (lost.length > 0) {
    const message = `Run ${record.id} cannot be undone in full: nothing is known that would put back ${someOf(lost.map(labelOf))}.`;
    concerns.unshift(refusal(message, "--force undoes the rest."));
  }
  const wanted = [...loaded, ...adHoc.filter(hasSource)];
  return { changes: marked, project: project && { ...project, validates: false }, concerns, snapshot, wanted };
}

function warningsOfSwitch({ name, to, stored, active, needsLoad }: Omit<ProjectChange, "validates">): Concern[] {
  const swap = swapProjectOf(name);
  if (!needsLoad)
    return [
      warning(
        `Nothing that runs is touched. An interrupted run has left ${swap} or other files, which this clears away.`,
      ),
    ];
  if (to.active === undefined) {
    const rest = to.adHoc.length > 0 ? " What was ad hoc before is absent until it has been sent again." : "";
    return [warning(`The broker project ${active ?? name} is unloaded, which stops its definitions.${rest}`)];
  }
  const isTwice = active === name && to.active === name && to.archive !== stored;
  const loads = isTwice
    ? `The broker project ${name} is loaded twice, first as ${swap}. So every ON START fires twice`
    : `The broker project ${to.active} is loaded as a whole. So every ON START fires`;
  return [
    warning(
      `${loads}, timers start again and routes reconnect. During a load any definition may be absent for a moment, an access rule too.`,
    ),
  ];
}

function checkArchive(
  { name, stored }: ProjectOnBroker,
  archive: Uint8Array,
  definitions: readonly DesiredItem[],
): Concern[] {
  const concerns: Concern[] = [];
  const tooLarge = archiveSizeFault(archive);
  if (tooLarge)
    concerns.push(
      refusal(tooLarge, "Leave definitions out with the target's `include` or `skip`. --force sends it anyway."),
    );
  const others = Object.keys(stored ? filesOfArchive(stored) : {}).filter((file) => file !== notebookNameOf(name));
  if (others.length > 0) {
    const message = `The broker's files of ${name} give way to one notebook: ${someOf(others)}. A git remote of the project is probably lost.`;
    concerns.push(warning(message, "The history keeps the files, and `lot rollback` puts them back."));
  }
  const exposed = definitions.filter(({ source }) => secretsIn(source).length > 0);
  if (exposed.length > 0) {
    const message = `A credential is written out in ${someOf(exposed.map(labelOf))}, and more users may download a project than may read a source.`;
    concerns.push(warning(message, 'Write GET SECRET "NAME" in its place.'));
  }
  return concerns;
}
