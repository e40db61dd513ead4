// The tags that `map` is asked for on a live server: those below a node, or those that a list names.
import { isVariable, type ListOptions } from "../../client/nodes/listing.js";
import { resolveNode } from "../../client/nodes/resolve.js";
import type { AddressSpace } from "../../client/address-space.js";
import { commonFolder } from "../route/plan-route.js";
import { belowObjects } from "./tag-of-variable.js";
import type { TagSheet } from "./tag-sheet.js";
import { tagsBelow, type ServerTags } from "./tags-of-server.js";
import { tagsOfSheet } from "./tags-of-sheet.js";

export interface FoundTags extends ServerTags {
  /** The folder that a topic prefix stands for. */
  readonly start: readonly string[];
  /** Rows of the list for which the server has no variable. */
  readonly unmatchedCount?: number;
}

export async function findTags(
  space: AddressSpace,
  source: TagSheet | string,
  options: ListOptions,
): Promise<FoundTags> {
  if (typeof source !== "string") {
    const list = await tagsOfSheet(space, source, options);
    return { ...list, start: commonFolder(list.tags) };
  }
  const { node } = await resolveNode(space, source);
  const start = belowObjects(node).slice(0, isVariable(node) ? -1 : undefined);
  return { ...(await tagsBelow(space, node, options)), start };
}
