// The nodes that an export holds, with their references: those below the start, those that lead to it, and their types.
import { LotError } from "../../base/errors.js";
import type { BrowseReference } from "../client/address-space.js";
import type { OpcuaSession } from "../client/connection/session.js";
import { compareNodes, crawl, flatten, type PlacedNode, type TreeNode } from "../client/nodes/crawl.js";
import { browseProgress, type ListOptions } from "../client/nodes/listing.js";
import { OBJECTS, ROOT } from "../client/nodes/node-id.js";
import { browse } from "../client/services/browse.js";
import { STANDARD_IDS as IDS } from "../nodeset/standard-ids.js";

export interface ExportReference {
  readonly type: string;
  readonly nodeId: string;
  readonly isForward: boolean;
}

/** By NodeId. The first inverse reference of a node is the one from its parent. */
export class ExportNodes extends Map<string, ExportReference[]> {
  /** No node of namespace 0 is added, since every server has them. */
  add(nodeId: string | undefined): void {
    if (nodeId !== undefined && !isStandard(nodeId) && !this.has(nodeId)) this.set(nodeId, []);
  }

  /** Adds the child with its type, and the reference at both ends. The child's may be the only end in the file. */
  addChild(parentId: string, { nodeId, referenceType, typeDefinition }: BrowseReference): void {
    const type = referenceType === undefined || referenceType === "i=0" ? IDS.Organizes : referenceType;
    const isNew = !this.get(nodeId)?.length;
    for (const each of [nodeId, type, typeDefinition]) this.add(each);
    this.get(parentId)?.push({ type, nodeId, isForward: true });
    const references = this.get(nodeId);
    references?.push({ type, nodeId: parentId, isForward: false });
    if (isNew && typeDefinition !== undefined)
      references?.push({ type: IDS.HasTypeDefinition, nodeId: typeDefinition, isForward: true });
  }
}

export function isStandard(nodeId: string): boolean {
  return !nodeId.startsWith("ns=");
}

/** Adds the nodes from `Objects` down to `start`, and all below it. Returns those whose children could not be read. */
export async function addNodesBelow(
  session: OpcuaSession,
  nodes: ExportNodes,
  start: PlacedNode,
  { exclude, onProgress }: ListOptions,
): Promise<TreeNode[]> {
  await addWayTo(session, nodes, start);
  const browsed: [TreeNode, readonly BrowseReference[]][] = [];
  const root = await crawl(session, start, {
    exclude,
    onBrowsed: (node, references) => browsed.push([node, references]),
    onProgress: browseProgress(onProgress),
  });
  const all = flatten(root);
  const found = new Set(all.map(({ nodeId }) => nodeId));
  for (const [{ nodeId, path }, references] of browsed) {
    for (const child of references)
      if (found.has(child.nodeId) && !exclude?.({ ...child, path: [...path, child.name] }))
        nodes.addChild(nodeId, child);
  }
  return all.filter(({ problem }) => problem !== undefined);
}

/** Follows the start's path again. Siblings may share a name, so each of them is tried. */
async function addWayTo(session: OpcuaSession, nodes: ExportNodes, start: PlacedNode): Promise<void> {
  const isBelowObjects = start.path[0] === "Objects";
  let ways: { nodeId: string; steps: (readonly [string, BrowseReference])[] }[] = [
    { nodeId: isBelowObjects ? OBJECTS : ROOT, steps: [] },
  ];
  for (const name of start.path.slice(Number(isBelowObjects))) {
    const results = await browse(
      session,
      ways.map(({ nodeId }) => nodeId),
    );
    ways = ways.flatMap(({ nodeId, steps }, index) =>
      (results[index]?.references ?? [])
        .filter((child) => child.name === name)
        .sort(compareNodes)
        .map((child) => ({ nodeId: child.nodeId, steps: [...steps, [nodeId, child] as const] })),
    );
  }
  const way = ways.find(({ nodeId }) => nodeId === start.nodeId);
  if (!way) {
    throw new LotError("refused", `The server does not say how ${start.nodeId} is reached from Objects.`, {
      hint: "Give the node by its browse path.",
    });
  }
  for (const [parentId, child] of way.steps) nodes.addChild(parentId, child);
}

/**
 * Adds the supertype of each type, and a data type's encodings and properties, such as EnumStrings. Returns the types
 * for which that could not be read.
 */
export async function addRelatives(
  session: OpcuaSession,
  nodes: ExportNodes,
  types: readonly string[],
  dataTypes: readonly string[],
): Promise<string[]> {
  const unread: string[] = [];
  const supertypes = await browse(session, types, { type: "subtype", isInverse: true });
  for (const [index, nodeId] of types.entries()) {
    const supertype = supertypes[index]?.references[0]?.nodeId;
    const references = nodes.get(nodeId);
    nodes.add(supertype);
    if (supertype === undefined) unread.push(nodeId);
    else if (!references?.some((each) => each.type === IDS.HasSubtype && !each.isForward))
      references?.unshift({ type: IDS.HasSubtype, nodeId: supertype, isForward: false });
  }
  for (const type of ["encoding", "property"] as const) {
    const results = await browse(session, dataTypes, { type });
    for (const [index, nodeId] of dataTypes.entries()) {
      const { references = [], problem } = results[index] ?? {};
      if (problem !== undefined) unread.push(nodeId);
      // Importers take the first encoding for the one that values are sent in.
      const isBinary = ({ name }: BrowseReference): number => Number(name === "Default Binary");
      for (const child of references.toSorted((a, b) => isBinary(b) - isBinary(a))) nodes.addChild(nodeId, child);
    }
  }
  return unread;
}
