// `lot opcua map` on a live server. It only reads, from the server and from the route's file.
import { compareText } from "../../base/text.js";
import type { AddressSpace } from "../client/address-space.js";
import { pathText, type PlacedNode } from "../client/nodes/crawl.js";
import type { ListOptions } from "../client/nodes/listing.js";
import type { ConnectionProfile } from "../client/security/policies.js";
import { renderRoute, type RenderedRoute, type RouteOptions } from "./route/render-route.js";
import { findTags, type FoundTags } from "./tags/find-tags.js";
import type { TagSheet } from "./tags/tag-sheet.js";
import { tagsOfNodes, withWorkingPaths } from "./tags/tags-of-server.js";
import { updateRoute, type RouteInFile, type RouteUpdate } from "./update/update-file.js";

export interface MapServerOptions extends ListOptions, Omit<RouteOptions, "link"> {
  /** The route to bring up to date, for `--update`. */
  readonly existing?: RouteInFile;
  /** Whether its tags take over a changed type or address. */
  readonly accepts?: boolean;
}

export interface MappedServer {
  readonly found: FoundTags;
  /** The existing route with the new tags in it, not yet saved. */
  readonly update?: RouteUpdate;
}

/** `source` is a list of tags, or the node to start at. */
export async function mapServer(
  space: AddressSpace,
  source: TagSheet | string,
  options: MapServerOptions,
): Promise<MappedServer> {
  const { existing, usesBrowsePaths } = options;
  const all = await findTags(space, source, options);
  const found = usesBrowsePaths && !existing ? { ...all, ...(await withWorkingPaths(space, all)) } : all;
  const update = existing && (await updateRoute(space, existing, found, { ...options, start: all.start }));
  return { found, update };
}

/** A route for nodes that were picked one by one, as in the explorer. */
export async function mapNodes(
  space: AddressSpace,
  nodes: readonly PlacedNode[],
  link: ConnectionProfile,
): Promise<RenderedRoute> {
  const sorted = nodes.toSorted((a, b) => compareText(pathText(a), pathText(b)));
  return renderRoute(await tagsOfNodes(space, sorted, () => undefined), { link });
}
