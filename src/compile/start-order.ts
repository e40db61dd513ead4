// An `ON START` action runs as soon as it is added, so whatever its messages reach must be on the broker by then.
import { groupBy } from "../base/group-by.js";
import { firstCopyOf } from "../project/copies.js";
import { readersOf, topicGraphOf } from "../project/graph/topic-graph.js";
import type { Entry, Project } from "../project/project.js";
import { usesOf } from "../project/topics/topic-index.js";
import type { TopicUse } from "../project/topics/topic-use.js";
import { treeOf } from "../syntax/tree/walk.js";

/**
 * Moves each `ON START` action of `order` behind all that its messages reach, except what needs it first. Whatever
 * needs it moves along. `needsOf` gives the earlier entries that one must stay behind.
 */
export function withListenersFirst(
  project: Project,
  order: readonly Entry[],
  needsOf: (entry: Entry) => readonly Entry[],
): readonly Entry[] {
  const starters = project.entries.filter(runsOnStart);
  if (starters.length === 0) return order;
  const sent = new Map(order.map((entry) => [firstCopyOf(project, entry), entry]));
  const things = order.filter(({ kind }) => kind === "thing");
  const needs = withThingsTogether(order, things, needsOf);
  const neededBy = new Map(order.map((entry): [Entry, Entry[]] => [entry, []]));
  for (const [entry, own] of needs) for (const need of own) neededBy.get(need)?.push(entry);
  const reachedBy = reachIn(project);

  for (const starter of starters) {
    // The child of a Thing arrives with all the Things.
    const moved = starter.cell.expanded ? things[0] : sent.get(starter);
    if (!moved) continue;
    const later = new Set([moved]);
    for (const entry of later) for (const next of neededBy.get(entry) ?? []) later.add(next);
    for (const reached of reachedBy(starter)) {
      const listener = reached.cell.expanded ? things.at(-1) : sent.get(reached);
      if (!listener || later.has(listener)) continue;
      needs.get(moved)?.add(listener);
      neededBy.get(listener)?.push(moved);
    }
  }
  return delayedUntilMet(order, needs);
}

function runsOnStart({ definition }: Entry): boolean {
  const tree = treeOf(definition);
  return tree?.kind === "action" && tree.handlers.some(({ triggers }) => triggers.some(({ kind }) => kind === "start"));
}

/** Things are sent in one command, so the first waits for what any of them needs, and the others follow it. */
function withThingsTogether(
  order: readonly Entry[],
  things: readonly Entry[],
  needsOf: (entry: Entry) => readonly Entry[],
): Map<Entry, Set<Entry>> {
  const needs = new Map(order.map((entry) => [entry, new Set(needsOf(entry))]));
  const [first] = things;
  if (!first) return needs;
  const earlier = new Set(order.slice(0, order.indexOf(first)));
  let previous = first;
  for (const thing of things.slice(1)) {
    for (const need of needsOf(thing)) if (earlier.has(need)) needs.get(first)?.add(need);
    needs.get(thing)?.add(previous);
    previous = thing;
  }
  return needs;
}

/** Gives the definitions that a run of an action wakes, directly or through others. */
function reachIn(project: Project): (action: Entry) => Set<Entry> {
  const callsFrom = groupBy(topicGraphOf(project).calls, ({ caller }) => caller);
  return (action) => {
    const reached = new Set<Entry>();
    const running = new Set<Entry | TopicUse["block"]>();
    const waiting: { entry: Entry; block?: TopicUse["block"] }[] = [{ entry: action }];
    for (const { entry, block } of waiting) {
      reached.add(entry);
      // A panel publishes only when a person acts.
      if (entry.kind === "panel" || running.has(block ?? entry)) continue;
      running.add(block ?? entry);
      for (const { callee } of callsFrom.get(entry) ?? []) waiting.push({ entry: callee });
      // A route's events and tags are independent of each other.
      const writes = usesOf(project, entry).filter(({ use }) => use.role === "write" && use.block === block);
      for (const { use: write } of writes) {
        const listeners = readersOf(project, write.pattern, !write.isKept).filter(({ use }) => use.role === "listen");
        for (const { entry: listener, use } of listeners) waiting.push({ entry: listener, block: use.block });
      }
    }
    return reached;
  };
}

/** Keeps `order`, except that an entry waits until all that it needs has come. */
function delayedUntilMet(order: readonly Entry[], needs: ReadonlyMap<Entry, ReadonlySet<Entry>>): Entry[] {
  const done = new Set<Entry>();
  const waitingFor = new Map<Entry, Entry[]>();
  for (const next of order) {
    const ready = [next];
    for (let entry = ready.pop(); entry; entry = ready.pop()) {
      const unmet = [...(needs.get(entry) ?? [])].findLast((need) => !done.has(need));
      if (unmet) waitingFor.set(unmet, [...(waitingFor.get(unmet) ?? []), entry]);
      else {
        done.add(entry);
        ready.push(...(waitingFor.get(entry) ?? []).toReversed());
      }
    }
  }
  return [...done];
}
