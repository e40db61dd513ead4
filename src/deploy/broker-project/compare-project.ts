// Compares a broker project with what should run, by definition and not by bytes. It does no IO.
import { removeVerbOf } from "../../broker/protocol/command.js";
import { itemKeyOf, type BrokerItem } from "../../broker/protocol/item.js";
import { mayHold, type Snapshot } from "../../broker/protocol/snapshot.js";
import { swapProjectOf } from "../../compile/archive.js";
import type { LastSent } from "../history/last-sent.js";
import type { SentItem } from "../plan/sent-item.js";
import type { Change, DesiredItem } from "../plan/change.js";
import { beforeOf, changeTo, removalOf } from "../plan/compare.js";
import type { ProjectChange, ProjectState } from "../plan/project-change.js";
import { showsSource } from "../plan/rewording.js";
import { isSameSource } from "../plan/sources.js";
import { hasSameFiles, isActive, ownedByProject, type ProjectOnBroker } from "./read-project.js";

export interface ProjectDifference {
  readonly changes: readonly Change[];
  /** Undefined if the broker's projects need no command. */
  readonly project: Omit<ProjectChange, "validates"> | undefined;
}

/** `pruned` are ad hoc definitions that go too. */
export function compareProject(
  found: ProjectOnBroker,
  snapshot: Snapshot,
  lastSent: LastSent,
  goal: ProjectState,
  pruned: readonly Change[] = [],
): ProjectDifference {
  const { name, projects, stored } = found;
  const archived = byKey(found.activeDefinitions);
  const heldOf = (item: BrokerItem): ReturnType<Snapshot["held"]["get"]> => snapshot.held.get(itemKeyOf(item));
  const isAdHoc = (item: BrokerItem): boolean => {
    const held = heldOf(item);
    return held !== undefined && !held.owner && (held.isAdHoc === true || !archived.has(itemKeyOf(item)));
  };
  // The download has the texts that the broker does not show, or shows masked.
  const loaded = found.activeDefinitions.filter((item) => !isAdHoc(item));
  const known: LastSent = new Map<string, SentItem>([...lastSent, ...byKey(loaded)]);
  const singles = byKey(goal.adHoc.filter(hasSource));
  const toLoad = byKey(goal.loaded);
  const wanted = new Map<string, DesiredItem>([...toLoad, ...singles]);

  const reasonFor = (item: DesiredItem, differs: boolean): string | undefined => {
    if (singles.has(itemKeyOf(item))) {
      const [now, next] = [archived, toLoad].map((texts) => texts.get(itemKeyOf(item))?.source);
      const staysSo = now === undefined || isAdHoc(item) || isSameSource(item.kind, next, now);
      return staysSo ? undefined : "it runs from the broker project, and is sent by a single command again";
    }
    if (isAdHoc(item)) return "it is ad hoc, and would shadow the project's: it is removed just before the load";
    if (differs) return undefined;
    if (projects.active !== goal.active) return `it now runs from the broker project ${projects.active ?? name}`;
    if (isSameSource(item.kind, archived.get(itemKeyOf(item))?.source, item.source)) return undefined;
    return "it runs as it should, but the broker project has another text, which a restart would bring back";
  };
  const writes = [...wanted.values()].flatMap((item): Change[] => {
    const { kind, source: after, origin } = item;
    const change = changeTo(item, snapshot, known);
    const reason = reasonFor(item, change !== undefined);
    const owner = heldOf(item)?.owner?.kind === "thing" ? heldOf(item)?.owner : undefined;
    if (change) return [{ ...change, owner, reason, isDrifted: isDrifted(change, lastSent) }];
    const before = beforeOf(heldOf(item), known.get(itemKeyOf(item)));
    return reason === undefined ? [] : [{ op: "update", kind, name: item.name, before, after, origin, owner, reason }];
  });

  const owned = ownedByProject(snapshot, found.activeDefinitions);
  const removals = [...byKey([...loaded, ...owned]).values()]
    .filter((item) => !wanted.has(itemKeyOf(item)))
    .map((item) => removalOf(item, snapshot, known))
    .map((change) => ({ ...change, owner: undefined, isDrifted: isDrifted(change, lastSent) }));

  const needsLoad = writes.length + removals.length > 0 || projects.active !== goal.active;
  // Files that hold the same definitions are left alone, whatever else they hold.
  const keepsFiles = hasSameFiles(stored, goal.archive) || (!needsLoad && goal.active === name);
  const to = { ...goal, archive: keepsFiles ? stored : goal.archive };
  const changes = [...writes, ...removals, ...pruned];
  const isSettled =
    to.archive === stored && projects.active === goal.active && !projects.stored.includes(swapProjectOf(name));
  if (!needsLoad && isSettled) return { changes, project: undefined };

  const hotfixes = owned.filter(
    (held) => held.source !== undefined && !showsSource(held.kind, held.source, archived.get(itemKeyOf(held))?.source),
  );
  const inTheWay = [...wanted.values(), ...pruned].filter((item) => isAdHoc(item) && removeVerbOf(item.kind));
  const from: ProjectState = {
    archive: isActive(found) ? found.activeArchive : stored,
    active: isActive(found) ? name : projects.active,
    loaded: loaded.filter((item) => mayHold(item, snapshot)),
    adHoc: [...inTheWay, ...hotfixes].map((item) => ({
      kind: item.kind,
      name: item.name,
      source: beforeOf(heldOf(item), lastSent.get(itemKeyOf(item))).source,
    })),
  };
  return { changes, project: { name, from, to, stored, active: projects.active, needsLoad } };
}

/** By the history if it knows the item. Otherwise a definition has drifted if it runs with another text than its project has. */
function isDrifted(change: Change, lastSent: LastSent): boolean | undefined {
  const sent = lastSent.get(itemKeyOf(change));
  if (!sent) return change.op !== "create" && change.isDrifted;
  if (change.op === "create") return !sent.isOutcomeUnknown;
  const text = change.before?.source ?? change.before?.shown;
  return (
    text !== undefined &&
    ![sent.source, ...(sent.otherSources ?? [])].some((ours) => showsSource(change.kind, text, ours))
  );
}

function byKey<Item extends BrokerItem>(items: readonly Item[]): Map<string, Item> {
  return new Map(items.map((item) => [itemKeyOf(item), item]));
}

export function hasSource<Item extends { readonly source?: string }>(item: Item): item is Item & { source: string } {
  return item.source !== undefined;
}
