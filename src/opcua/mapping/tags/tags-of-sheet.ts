// The tags that a list names. The list says which, and may name them. Types and access come from the server, or with
// none from the rows of a vendor's list.
import { groupBy } from "../../../base/group-by.js";
import type { PlacedNode } from "../../client/nodes/crawl.js";
import { isVariable, notAVariable, type ListOptions } from "../../client/nodes/listing.js";
import { isExcluded } from "../../client/nodes/node-filter.js";
import { requireNodeId, spellNodeId } from "../../client/nodes/node-id.js";
import { parseBrowsePath, resolveNodes, type Resolution } from "../../client/nodes/resolve.js";
import type { AddressSpace } from "../../client/address-space.js";
import type { SheetRow } from "./sheet-row.js";
import type { TagSheet } from "./tag-sheet.js";
import type { MappedTag, SkippedNode, TagList } from "./tag.js";
import { tagsOfNodes, type ServerTags } from "./tags-of-server.js";

export async function tagsOfSheet(
  space: AddressSpace,
  { rows, isFromBrowse }: TagSheet,
  { filter, exclude, onProgress }: ListOptions,
): Promise<ServerTags & { readonly unmatchedCount: number }> {
  const { named, skipped } = usableRows(rows, exclude);
  const resolutions = await resolveRows(space, named);
  const chosen = new Map<string, { node: PlacedNode; row: SheetRow }>();
  let propertyCount = 0;
  let unmatchedCount = 0;
  for (const [index, row] of named.entries()) {
    const found = resolutions[index];
    const resolution = found?.node && !isVariable(found.node) ? notAVariable(found.node) : found;
    if (!resolution?.node) {
      // A row that would be no tag by its own type is not missed.
      const shape = row.declared?.shape;
      if (typeof shape !== "string") unmatchedCount++;
      skipped.push(skip(row, typeof shape === "string" ? shape : (resolution?.message.replace(/\.$/, "") ?? "")));
      continue;
    }
    // Without inverse references the server does not say where a NodeId lies, but the list may.
    const listed = row.path === undefined ? row.declared?.path : parseBrowsePath(row.path);
    const node = resolution.parentId === undefined && listed ? { ...resolution.node, path: listed } : resolution.node;
    const earlier = chosen.get(node.nodeId)?.row;
    if (earlier) skipped.push(skip(row, `line ${earlier.line} has the same node`));
    else if (node.isProperty && isFromBrowse) propertyCount++;
    else if ((filter?.(node) ?? true) && !isExcluded(node, exclude)) chosen.set(node.nodeId, { node, row });
  }
  const list = await tagsOfNodes(
    space,
    [...chosen.values()].map(({ node }) => node),
    onProgress,
  );
  const tags = list.tags.map((tag) => {
    const { name, topic, unit = tag.unit, description = tag.description, declared } = chosen.get(tag.nodeId)?.row ?? {};
    return { ...tag, name, topic, unit, description, canWrite: tag.canWrite && (declared?.canWrite ?? true) };
  });
  return { ...list, tags, skipped: [...skipped, ...list.skipped], propertyCount, unmatchedCount };
}

/** The tags as the rows of a vendor's list declare them. */
export function declaredTags(
  rows: readonly SheetRow[],
  namespaces: readonly string[],
  { filter, exclude }: Pick<ListOptions, "filter" | "exclude">,
): TagList {
  const spelled = rows.map((row) => ({
    ...row,
    node: row.node && (spellNodeId(requireNodeId(row.node), namespaces) ?? ""),
  }));
  const wanted = spelled.filter(({ node, declared }) => filter?.({ nodeId: node, path: declared?.path ?? [] }) ?? true);
  const { named, skipped } = usableRows(wanted, exclude);
  const tags: MappedTag[] = [];
  for (const [row, ...repeats] of groupBy(named, ({ node }) => node).values()) {
    const { node: nodeId, topic, unit, description, declared } = row;
    const rival = repeats.find((each) => JSON.stringify(each.declared?.shape) !== JSON.stringify(declared?.shape));
    if (!declared) continue;
    const { path, shape } = declared;
    if (rival) skipped.push(skip(row, `line ${rival.line} gives it another type`));
    else if (typeof shape === "string") skipped.push(skip(row, shape));
    else {
      const canWrite = [row, ...repeats].every((each) => each.declared?.canWrite);
      tags.push({ nodeId, path, ...shape, canWrite, topic, unit, description });
    }
    for (const repeat of repeats) skipped.push(skip(repeat, `line ${row.line} has the same node`));
  }
  return { tags, skipped, namespaces };
}

/** The rows that are worth looking up, and the reasons why the others are not. */
function usableRows(
  rows: readonly SheetRow[],
  exclude: ListOptions["exclude"],
): { named: SheetRow[]; skipped: SkippedNode[] } {
  const [named, skipped]: [SheetRow[], SkippedNode[]] = [[], []];
  for (const row of rows) {
    const { node: nodeId, declared } = row;
    if (declared && isExcluded({ nodeId, path: declared.path }, exclude)) continue;
    const reason = nodeId === "" ? "it names no node" : declared?.leftOut;
    if (reason === undefined) named.push(row);
    else skipped.push(skip(row, reason));
  }
  return { named, skipped };
}

/** Spaces at the end of a cell count only where the server has a node of exactly that name. */
async function resolveRows(space: AddressSpace, rows: readonly SheetRow[]): Promise<Resolution[]> {
  const resolutions = await resolveNodes(space, [
    ...rows.map(({ node }) => node),
    ...rows.flatMap(({ paddedNode }) => paddedNode ?? []),
  ]);
  let next = rows.length;
  return resolutions.slice(0, rows.length).map((trimmed, index) => {
    const exact = rows[index]?.paddedNode === undefined ? undefined : resolutions[next++];
    return exact?.node ? exact : trimmed;
  });
}

function skip({ line, node, declared }: SheetRow, reason: string): SkippedNode {
  const place = declared && node !== "" ? `${declared.path.join("/")} (line ${line})` : `Line ${line} of the list`;
  return { path: [place], reason };
}
