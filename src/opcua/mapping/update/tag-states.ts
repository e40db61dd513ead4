// What has become of each tag of a route on the server.
import type { Tag } from "../../../project/routes/tags.js";
import type { AddressSpace } from "../../client/address-space.js";
import { isMissingNode } from "../../client/connection/status.js";
import { resolveAddresses, routeConfigOf } from "../../client/route-config.js";
import { driftOf, followNodeNotes, noteFinder, type NodeNote } from "../route/node-notes.js";
import { nodeUsesOf, type KnownUse, type RouteInText } from "../route/route-uses.js";
import { builtInOfLotType } from "../tags/data-types.js";
import type { MappedTag } from "../tags/tag.js";

export interface TagState {
  readonly use: KnownUse & { readonly tag: Tag };
  /** The comment that records its path. */
  readonly note?: NodeNote;
  /** The node that its address names, or the address itself if that could not be read. Undefined if it has vanished. */
  readonly nodeId?: string;
  /** The status that kept its address from being looked up. */
  readonly problem?: string;
  /** How its address has come to differ from its note. */
  readonly drift?: string;
}

export async function tagStatesOf(space: AddressSpace, { text, comments, route }: RouteInText): Promise<TagState[]> {
  const noteOf = noteFinder(await followNodeNotes(space, text, comments, route.span));
  const uses = nodeUsesOf(route).flatMap(({ tag, address, ...use }) =>
    tag && address !== undefined ? [{ ...use, tag, address }] : [],
  );
  const { browseRoot } = routeConfigOf(route, () => undefined);
  const resolutions = await resolveAddresses(
    space,
    uses.map(({ address }) => address),
    browseRoot,
  );
  return uses.map((use, index) => {
    const [resolution, note] = [resolutions[index], noteOf(use)];
    if (resolution?.node) {
      return { use, note, nodeId: resolution.node.nodeId, drift: note && driftOf(note, use.address, resolution.node) };
    }
    const status = resolution?.status ?? "BadNoData";
    return isMissingNode(status) || status === "BadNoMatch"
      ? { use, note }
      : { use, note, nodeId: use.address, problem: status };
  });
}

/** The type that a tag states and the one that the server has, if they differ: `INT16` and `FLOAT array`. */
export function typeChangeOf(
  { dataType, isArray }: KnownUse,
  now: MappedTag,
): { from: string; to: string } | undefined {
  const isOtherType = dataType !== undefined && builtInOfLotType(dataType) !== builtInOfLotType(now.dataType);
  if (!isOtherType && (isArray ?? now.isArray) === now.isArray) return undefined;
  const nameOf = (type: string, isList: boolean | undefined): string => (isList ? `${type} array` : type);
  return { from: nameOf(dataType || "no DATA_TYPE", isArray), to: nameOf(now.dataType, now.isArray) };
}
