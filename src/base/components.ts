// The strongly connected components of a directed graph, in linear time and without recursion.

export interface Edge<Node> {
  readonly from: Node;
  readonly to: Node;
}

/** Gives for each node a token that it shares with exactly the nodes that it leads to and back from. */
export function componentsOf<Node>(edges: readonly Edge<Node>[]): (node: Node) => unknown {
  const vertices = new Map<Node, Vertex>();
  const vertexOf = (node: Node): Vertex => {
    let vertex = vertices.get(node);
    if (!vertex) vertices.set(node, (vertex = { next: [], order: 0, lowest: 0, group: undefined }));
    return vertex;
  };
  for (const { from, to } of edges) vertexOf(from).next.push(vertexOf(to));
  for (const vertex of vertices.values()) if (vertex.order === 0) markGroupsFrom(vertex);
  return (node) => vertices.get(node)?.group ?? node;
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
