// The cycles of a directed graph, in linear time and without recursion.
import { componentsOf, type Edge } from "../../../src/base/components.js";
import { groupBy } from "../../../src/base/group-by.js";
import { asCode } from "../../../src/base/text.js";

/** For each strongly connected group that has a cycle, the edges within it, in the order given. */
export function cyclesOf<Item extends Edge<unknown>>(all: readonly Item[]): [Item, ...Item[]][] {
  // Most edges lead to a dead end.
  const sources = new Set(all.map(({ from }) => from));
  const edges = all.filter(({ to }) => sources.has(to));
  const componentOf = componentsOf(edges);
  const inner = edges.filter(({ from, to }) => componentOf(from) === componentOf(to));
  return [...groupBy(inner, ({ from }) => componentOf(from)).values()];
}

/** A shortest cycle that starts with `first`, which is one of the edges of a group. */
export function cycleThrough<Item extends Edge<unknown>>(first: Item, group: readonly Item[]): Item[] {
  const leaving = groupBy(group, ({ from }) => from);
  const arrivals = new Map([[first.to, first]]);
  for (const node of arrivals.keys()) {
    for (const edge of leaving.get(node) ?? []) if (!arrivals.has(edge.to)) arrivals.set(edge.to, edge);
  }
  const path: Item[] = [];
  for (let edge = arrivals.get(first.from); edge && edge !== first; edge = arrivals.get(edge.from)) path.push(edge);
  return [first, ...path.reverse()];
}

/** `A → B → A`, with the middle of a long cycle left out. */
export function renderCycle(names: readonly string[]): string {
  const shown = asCode(names);
  const steps = shown.length > 6 ? [...shown.slice(0, 4), `${shown.length - 5} more`, ...shown.slice(-1)] : shown;
  return [...steps, ...shown.slice(0, 1)].join(" → ");
}
