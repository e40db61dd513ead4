// The tags that a list names. The list says which, and may name them; types and access come from the server.
import type { PlacedNode } from "../../client/nodes/crawl.js";
import { isVariable, notAVariable, type ListOptions } from "../../client/nodes/listing.js";
import { parseBrowsePath, resolveNodes, type Resolution } from "../../client/nodes/resolve.js";
import type { AddressSpace } from "../../client/address-space.js";
import type { SheetRow, TagSheet } from "./tag-sheet.js";
import type { SkippedNode } from "./tag.js";
import { tagsOfNodes, type ServerTags } from "./tags-of-server.js";

export async function tagsOfSheet(
  session: AddressSpace,
  { rows, isFromBrowse }: TagSheet,
  { filter, onProgress }: ListOptions,
): Promise<ServerTags & { readonly unmatchedCount: number }> {
  const named = rows.filter(({ node }) => node !== "");
  const resolutions = await resolveRows(session, named);
  const chosen = new Map<string, { node: PlacedNode; row: SheetRow }>();
  const skipped = rows.filter(({ node }) => node === "").map((row) => skip(row, "it names no node"));
  let propertyCount = 0;
  let unmatchedCount = 0;
  for (const [index, row] of named.entries()) {
    const found = resolutions[index];
    const resolution = found?.node && !isVariable(found.node) ? notAVariable(found.node) : found;
    if (!resolution?.node) {
      unmatchedCount++;
      skipped.push(skip(row, resolution?.message.replace(/\.$/, "") ?? ""));
      continue;
    }
    // Without inverse references the server does not say where a NodeId lies, but the list may.
    const isPlaced = resolution.parentId !== undefined || row.path === undefined;
    const node = isPlaced ? resolution.node : { ...resolution.node, path: parseBrowsePath(row.path) };
    const earlier = chosen.get(node.nodeId)?.row;
    if (earlier) skipped.push(skip(row, `line ${earlier.line} has the same node`));
    else if (node.isProperty && isFromBrowse) propertyCount++;
    else if (filter?.(node) ?? true) chosen.set(node.nodeId, { node, row });
  }
  const list = await tagsOfNodes(
    session,
    [...chosen.values()].map(({ node }) => node),
    onProgress,
  );
  const tags = list.tags.map((tag) => {
    const { name, topic, unit = tag.unit, description = tag.description } = chosen.get(tag.nodeId)?.row ?? {};
    return { ...tag, name, topic, unit, description };
  });
  return { ...list, tags, skipped: [...skipped, ...list.skipped], propertyCount, unmatchedCount };
}

/** Spaces at the end of a cell count only where the server has a node of exactly that name. */
async function resolveRows(session: AddressSpace, rows: readonly SheetRow[]): Promise<Resolution[]> {
  const resolutions = await resolveNodes(session, [
    ...rows.map(({ node }) => node),
    ...rows.flatMap(({ paddedNode }) => paddedNode ?? []),
  ]);
  let next = rows.length;
  return resolutions.slice(0, rows.length).map((trimmed, index) => {
    const exact = rows[index]?.paddedNode === undefined ? undefined : resolutions[next++];
    return exact?.node ? exact : trimmed;
  });
}

function skip({ line }: SheetRow, reason: string): SkippedNode {
  return { path: [`Line ${line} of the list`], reason };
}
