// Walks a server's tree breadth first. Each node is listed once, at the first path that reaches it.
import { compareText } from "../../../base/text.js";
import { browse } from "../services/browse.js";
import type { NodeFilter } from "./node-filter.js";
import { isGarbled, SERVER } from "./node-id.js";
import type { AddressSpace, BrowseReference } from "../address-space.js";

/** A node, and the browse names that lead to it, from `Objects` down to its own. */
export interface PlacedNode extends BrowseReference {
  readonly path: readonly string[];
  /** Its own properties, if it has been browsed. */
  properties?: readonly BrowseReference[];
}

export interface TreeNode extends PlacedNode {
  readonly children: TreeNode[];
  /** The status that kept some or all of its children from being read. */
  problem?: string;
  /** Whether the depth limit was reached here, so that its children were not requested. */
  isUnopened?: boolean;
}

export interface CrawlOptions {
  readonly depth?: number;
  /** Orders children by name, so that nothing depends on the order in which the server answers. */
  readonly isSorted?: boolean;
  /** A node that matches is neither listed nor browsed. */
  readonly exclude?: NodeFilter;
  /** Hears all the references of each node, also those to a node that is listed elsewhere. */
  readonly onBrowsed?: (node: TreeNode, references: readonly BrowseReference[]) => void;
  readonly onProgress?: (nodeCount: number) => void;
}

const NONE: readonly BrowseReference[] = [];

/** Browses from `start` down. Variables are browsed too, since structure members and array elements are their children. */
export async function crawl(space: AddressSpace, start: PlacedNode, options: CrawlOptions = {}): Promise<TreeNode> {
  const { depth = Infinity, isSorted, exclude, onBrowsed, onProgress } = options;
  const root: TreeNode = { ...start, children: [], isUnopened: undefined };
  const visited = new Set([start.nodeId, SERVER]);
  let level = [root];
  let opened = 0;
  for (let remaining = depth; remaining > 0 && level.length > 0; remaining--) {
    const results = await browse(
      space,
      level.map(({ nodeId }) => nodeId),
      { onProgress: (done) => onProgress?.(opened + done) },
    );
    opened += level.length;
    const next: TreeNode[] = [];
    for (const [index, parent] of level.entries()) {
      const { references = [], problem } = results[index] ?? {};
      parent.problem = problem;
      onBrowsed?.(parent, references);
      parent.properties = references.length === 0 ? NONE : references.filter(({ isProperty }) => isProperty);
      for (const [place, reference] of (isSorted ? references.toSorted(compareNodes) : references).entries()) {
        // Two NodeIds that are not UTF-8 may be decoded alike, and are still two nodes.
        const key = isGarbled(reference.nodeId) ? `${place} ${parent.nodeId}` : reference.nodeId;
        if (visited.has(key)) continue;
        const child = { ...reference, path: [...parent.path, reference.name], children: [] };
        if (exclude?.(child)) continue;
        visited.add(key);
        parent.children.push(child);
        next.push(child);
      }
    }
    level = next;
  }
  for (const node of level) node.isUnopened = true;
  return root;
}

/** The nodes of a tree, each before its children. */
export function flatten(root: TreeNode): TreeNode[] {
  const nodes: TreeNode[] = [];
  const stack = [root];
  for (let node = stack.pop(); node; node = stack.pop()) {
    nodes.push(node);
    for (const child of node.children.toReversed()) stack.push(child);
  }
  return nodes;
}

export function pathText({ path }: { readonly path: readonly string[] }): string {
  return path.join("/");
}

/** By name, with `Motor2` before `Motor10`, and the same in every locale. */
export function compareNodes(a: BrowseReference, b: BrowseReference): number {
  return (
    compareText(sortKey(a.name), sortKey(b.name)) || compareText(a.name, b.name) || compareText(a.nodeId, b.nodeId)
  );
}

function sortKey(name: string): string {
  return name.toLowerCase().replace(/\d+/g, (digits) => digits.padStart(12, "0"));
}
