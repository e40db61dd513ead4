// The cycles of a directed graph, in linear time and without recursion.
import { groupBy } from "../../src/base/group-by.js";
import { asCode } from "../../src/base/text.js";

export interface Edge<Node> {
  readonly from: Node;
  readonly to: Node;
}

/** For each strongly connected group that has a cycle, the edges within it, in the order given. */
export function cyclesOf<Item extends Edge<unknown>>(edges: readonly Item[]): [Item, ...Item[]][] {
  const groups = groupsOf(edges);
  const inner = edges.filter(({ from, to }) => groups.get(from) === groups.get(to));
  return [...groupBy(inner, ({ from }) => groups.get(from)).values()];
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

/** Kosaraju's algorithm. Each node maps to the one node that stands for its group. */
function groupsOf<Node>(edges: readonly Edge<Node>[]): Map<Node, Node> {
  const arriving = groupBy(edges, ({ to }) => to);
  const groups = new Map<Node, Node>();
  for (const root of finishingOrderOf(edges).reverse()) {
    const pending = [root];
    for (let node = pending.pop(); node !== undefined; node = pending.pop()) {
      if (groups.has(node)) continue;
      groups.set(node, root);
      for (const { from } of arriving.get(node) ?? []) pending.push(from);
    }
  }
  return groups;
}

function finishingOrderOf<Node>(edges: readonly Edge<Node>[]): Node[] {
  const unfollowed: Map<Node, Edge<Node>[]> = groupBy(edges, ({ from }) => from);
  const seen = new Set<Node>();
  const finished: Node[] = [];
  for (const start of unfollowed.keys()) {
    const path = seen.has(start) ? [] : [start];
    for (let node = path.at(-1); node !== undefined; node = path.at(-1)) {
      seen.add(node);
      const edge = unfollowed.get(node)?.pop();
      if (edge && !seen.has(edge.to)) path.push(edge.to);
      if (!edge) finished.push(...path.splice(-1));
    }
  }
  return finished;
}
