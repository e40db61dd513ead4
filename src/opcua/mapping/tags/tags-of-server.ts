// The tags of a live server. No structure's value is read.
import { crawl, flatten, type PlacedNode, type TreeNode } from "../../client/nodes/crawl.js";
import { browseProgress, isVariable, readProgress, type ListOptions } from "../../client/nodes/listing.js";
import { isGarbled } from "../../client/nodes/node-id.js";
import { resolvePaths } from "../../client/nodes/resolve.js";
import type { AddressSpace } from "../../client/address-space.js";
import { describeVariables } from "../../client/nodes/variables.js";
import { NOT_UTF8, skippedNode, tagsOfVariables } from "./tag-of-variable.js";
import type { MappedTag, TagList } from "./tag.js";

export interface ServerTags extends TagList {
  /** Branches that could not be read, so that tags may be missing. */
  readonly unread: readonly TreeNode[];
  /** Properties describe their parent, and are not tags. */
  readonly propertyCount: number;
}

export async function tagsBelow(
  space: AddressSpace,
  start: PlacedNode,
  { filter, exclude, depth, onProgress }: ListOptions,
): Promise<ServerTags> {
  const root = await crawl(space, start, { depth, exclude, isSorted: true, onProgress: browseProgress(onProgress) });
  const nodes = flatten(root);
  const isNameless = ({ nodeId, problem }: TreeNode): boolean => isGarbled(nodeId) && problem !== undefined;
  const variables = nodes.filter((node) => isVariable(node) && !isNameless(node) && (filter?.(node) ?? true));
  const wanted = variables.filter((node) => !node.isProperty || node === root);
  const list = await tagsOfNodes(space, wanted, onProgress);
  const unread = nodes.filter(({ problem }) => problem !== undefined);
  const branches = unread.map((node) =>
    skippedNode(node, isNameless(node) ? NOT_UTF8 : `its children could not be read (${node.problem ?? ""})`),
  );
  return { ...list, skipped: [...branches, ...list.skipped], unread, propertyCount: variables.length - wanted.length };
}

export async function tagsOfNodes(
  space: AddressSpace,
  nodes: readonly PlacedNode[],
  onProgress: ListOptions["onProgress"],
): Promise<ServerTags> {
  const variables = await describeVariables(space, nodes, {
    values: "untyped",
    withRanks: true,
    withUnits: true,
    withDescriptions: true,
    onProgress: readProgress(onProgress),
  });
  return { ...tagsOfVariables(variables, space.namespaces), unread: [], propertyCount: 0 };
}

/** Leaves out each tag whose browse path does not lead to it and to it alone. */
export async function withWorkingPaths(space: AddressSpace, list: ServerTags): Promise<ServerTags> {
  const resolutions = await resolvePaths(
    space,
    list.tags.map(({ path }) => ["Objects", ...path]),
  );
  const isReached = ({ nodeId }: MappedTag, index: number): boolean => resolutions[index]?.node?.nodeId === nodeId;
  const lost = list.tags.filter((tag, index) => !isReached(tag, index));
  const skipped = lost.map(({ path, nodeId }) => ({
    path,
    nodeId,
    reason: "no browse path from Objects names it alone",
  }));
  return { ...list, tags: list.tags.filter(isReached), skipped: [...list.skipped, ...skipped] };
}
