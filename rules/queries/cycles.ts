// The cycles of a directed graph, in linear time and without recursion.
import { groupBy } from "../../src/base/group-by.js";
import { asCode } from "../../src/base/text.js";

export interface Edge<Node> {
  readonly from: Node;
  readonly to: Node;
}

/** For each strongly connected group that has a cycle, the edges within it, in the order given. */
export function cyclesOf<Item extends Edge<unknown>>(all: readonly Item[]): [Item, ...Item[]][] {
  // Most edges lead to a dead end.
  const sources = new Set(all.map(({ from }) => from));
  const edges = all.filter(({ to }) => sources.has(to));
  const vertices = new Map<unknown, Vertex>();
  const vertexOf = (node: unknown): Vertex => {
    let vertex = vertices.get(node);
    if (!vertex) vertices.set(node, (vertex = { next: [], order: 0, lowest: 0, group: undefined }));
    return vertex;
  };
  const links = edges.map((edge) => ({ edge, from: vertexOf(edge.from), to: vertexOf(edge.to) }));
  for (const { from, to } of links) from.next.push(to);
  for (const { from } of links) if (from.order === 0) markGroupsFrom(from);
  const inner = links.filter(({ from, to }) => from.group === to.group).map(({ edge }) => edge);
  return [...groupBy(inner, ({ from }) => vertexOf(from).group).values()];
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

interface Vertex {
  /** The edges that are still to be followed. */
  readonly next: Vertex[];
  /** When it was reached, from 1; 0 until then. */
  order: number;
  /** The earliest `order` that it leads back to. */
  lowest: number;
  /** The vertex that stands for its strongly connected group. */
  group: Vertex | undefined;
}

/** Tarjan's algorithm, over all that `start` leads to. */
function markGroupsFrom(start: Vertex): void {
  const path = [start];
  const ungrouped = [start];
  let count = (start.order = start.lowest = 1);
  for (let vertex = path.at(-1); vertex; vertex = path.at(-1)) {
    const next = vertex.next.at(-1);
    if (next?.order === 0) {
      next.order = next.lowest = ++count;
      path.push(next);
      ungrouped.push(next);
    } else if (next) {
      if (!next.group) vertex.lowest = Math.min(vertex.lowest, next.lowest);
      vertex.next.pop();
    } else {
      path.pop();
      if (vertex.lowest < vertex.order) continue;
      for (let member = ungrouped.pop(); member; member = member === vertex ? undefined : ungrouped.pop()) {
        member.group = vertex;
      }
    }
  }
}
