// From what a user types, a NodeId or a browse path, to a node. Paths are followed by browsing, which matches a name in
// any namespace; TranslateBrowsePathsToNodeIds would need the index of each.
import type { QualifiedName } from "node-opcua-client";
import { LotError } from "../../../base/errors.js";
import { didYouMean } from "../../../base/near-miss.js";
import { listed } from "../../../base/text.js";
import { looksLikeNodeId } from "../../../language/literals/node-id.js";
import { loadClientLibrary } from "../../library.js";
import type { AddressSpace, BrowsedReferences, BrowseReference } from "../address-space.js";
import { isMissingNode } from "../connection/status.js";
import { browse } from "../services/browse.js";
import { goodValue, readAttributes, statusOf } from "../services/read.js";
import { compareNodes, type PlacedNode } from "./crawl.js";
import { explainStatus, isGarbled, OBJECTS, requireNodeId, ROOT, spellNodeId, unknownNodeHint } from "./node-id.js";

export type Resolution = Found | NotFound;

export interface Found {
  readonly node: PlacedNode;
  /** The node that the path came through. */
  readonly parentId?: string;
}

export interface NotFound {
  readonly node?: undefined;
  readonly status: string;
  readonly message: string;
  readonly hint?: string;
}

const ROOT_NODE: PlacedNode = { nodeId: ROOT, name: "Root", nodeClass: "Object", isProperty: false, path: [] };
const OBJECTS_NODE: PlacedNode = { ...ROOT_NODE, nodeId: OBJECTS, name: "Objects", path: ["Objects"] };

/** Refuses a malformed NodeId, which needs no server. */
export function checkNodeText(text: string): void {
  if (looksLikeNodeId(text)) requireNodeId(text);
}

export async function resolveNode(space: AddressSpace, text: string): Promise<Found> {
  const [resolution] = await resolveNodes(space, [text]);
  if (resolution?.node) return resolution;
  throw errorOf(resolution ?? { status: "BadNoData", message: `The server has no node \`${text}\`.` });
}

export function errorOf({ status, message, hint }: NotFound): LotError {
  return new LotError(status === "BadTooManyMatches" ? "usage" : "refused", message, { hint });
}

export async function resolveNodes(space: AddressSpace, texts: readonly string[]): Promise<Resolution[]> {
  const byId = await resolveIds(space, texts.filter(looksLikeNodeId));
  const byPath = await resolvePaths(space, texts.filter((text) => !looksLikeNodeId(text)).map(parseBrowsePath));
  let [ids, paths] = [0, 0];
  return texts.flatMap((text) => (looksLikeNodeId(text) ? byId[ids++] : byPath[paths++]) ?? []);
}

/** The names from the root down. `Objects/` may be left out. */
export function parseBrowsePath(text: string): string[] {
  const names = text.replace(/^\/|\/$/g, "").replace(/^Root(?:\/(?=(?:Objects|Types|Views)(?:\/|$))|$)/, "/");
  if (names.startsWith("/")) return names.split("/").filter((name) => name !== "");
  return [
    ...(/^(?:Objects|Types|Views)(?:\/|$)/.test(names) ? [] : ["Objects"]),
    ...(names === "" ? [] : names.split("/")),
  ];
}

/** All paths go down a level together, so that a folder is browsed once however many pass through it. */
export async function resolvePaths(space: AddressSpace, paths: readonly (readonly string[])[]): Promise<Resolution[]> {
  const reached = paths.map((path): Resolution => ({ node: path[0] === "Objects" ? OBJECTS_NODE : ROOT_NODE }));
  for (;;) {
    const going = reached.flatMap(({ node }, index) => {
      const name = node && paths[index]?.[node.path.length];
      return node && name !== undefined ? [{ index, node, name }] : [];
    });
    if (going.length === 0) return reached;
    const parents = [...new Set(going.map(({ node }) => node.nodeId))];
    const results = await browse(space, parents);
    const folders = new Map(parents.map((nodeId, index) => [nodeId, folderOf(results[index])]));
    for (const { index, node, name } of going) reached[index] = childOf(node, name, folders.get(node.nodeId));
  }
}

interface Folder {
  readonly byName: ReadonlyMap<string, ReadonlyMap<string, BrowseReference>>;
  readonly problem?: string;
}

function folderOf(result: BrowsedReferences | undefined): Folder {
  const byName = new Map<string, Map<string, BrowseReference>>();
  for (const child of result?.references ?? []) {
    byName.set(child.name, (byName.get(child.name) ?? new Map<string, BrowseReference>()).set(child.nodeId, child));
  }
  return { byName, problem: result?.problem };
}

function childOf(parent: PlacedNode, name: string, folder: Folder | undefined): Resolution {
  const place = parent.path.join("/") || "Root";
  const [child, ...others] = folder?.byName.get(name)?.values() ?? [];
  if (child && others.length === 0)
    return { node: { ...child, path: [...parent.path, name] }, parentId: parent.nodeId };
  if (child) {
    const ids = listed([child, ...others].map(({ nodeId }) => nodeId).sort());
    const message = `${place} has ${others.length + 1} children named \`${name}\`: ${ids}.`;
    return { status: "BadTooManyMatches", message, hint: "Give the NodeId of the one that you mean." };
  }
  if (folder?.problem !== undefined) {
    return { status: folder.problem, message: `The children of ${place} could not be read: ${folder.problem}.` };
  }
  const names = [...(folder?.byName.keys() ?? [])];
  const slashed = [...(folder?.byName.get(names.find((each) => each.startsWith(`${name}/`)) ?? "")?.values() ?? [])][0];
  const some = names.length > 8 ? [...names.slice(0, 8), `${names.length - 8} more`] : names;
  let hint = didYouMean(name, names) ?? (names.length === 0 ? "It has no children." : `It has ${listed(some)}.`);
  if (slashed) hint = `\`${slashed.name}\` has a \`/\` in its name, so give its NodeId: ${slashed.nodeId}`;
  return { status: "BadNoMatch", message: `${place} has no child named \`${name}\`.`, hint };
}

async function resolveIds(space: AddressSpace, texts: readonly string[]): Promise<Resolution[]> {
  const found = await findByIds(space, texts);
  const places = await locate(
    space,
    found.flatMap(({ node }) => node ?? []),
  );
  return found.map((resolution) => (resolution.node && places.get(resolution.node.nodeId)) ?? resolution);
}

/** Looks NodeIds up without finding out where they lie: each path is the node's name alone. */
export async function findByIds(space: AddressSpace, texts: readonly string[]): Promise<Resolution[]> {
  const ids = texts.map((text) => spellNodeId(requireNodeId(text), space.namespaces));
  const results = await readAttributes(
    space,
    ids.filter((id) => id !== undefined),
    ["NodeClass", "BrowseName"],
  );
  let next = 0;
  return ids.map((nodeId, index): Resolution => {
    if (nodeId === undefined) {
      const message = `The server has no namespace \`${requireNodeId(texts[index] ?? "").namespace}\`.`;
      return { status: "BadNodeIdUnknown", message, hint: `It has ${listed(space.namespaces)}.` };
    }
    const result = results[next++];
    const nodeClass = goodValue(result?.NodeClass);
    if (typeof nodeClass !== "number") {
      const status = statusOf(result?.NodeClass);
      if (!isMissingNode(status) || isGarbled(nodeId))
        return { status, message: `The node ${nodeId} could not be read: ${explainStatus(nodeId, status)}.` };
      return { status, message: `The server has no node ${nodeId} (${status}).`, hint: unknownNodeHint(nodeId) };
    }
    const name = (goodValue(result?.BrowseName) as QualifiedName | undefined)?.name ?? nodeId;
    return {
      node: {
        nodeId,
        name,
        nodeClass: loadClientLibrary().NodeClass[nodeClass] ?? "Unspecified",
        isProperty: false,
        path: [name],
      },
    };
  });
}

/** Finds the shortest path to each node by inverse references. A server need not offer them, and then no path is found. */
async function locate(space: AddressSpace, nodes: readonly PlacedNode[]): Promise<Map<string, Found>> {
  const known = new Map<string, BrowseReference>(nodes.map((node) => [node.nodeId, node]));
  const childrenOf = new Map<string, BrowseReference[]>();
  for (let level = [...known.values()]; level.length > 0;) {
    level = level.filter(({ nodeId }) => nodeId !== OBJECTS && nodeId !== ROOT);
    const results = await browse(
      space,
      level.map(({ nodeId }) => nodeId),
      { isInverse: true },
    );
    const next: BrowseReference[] = [];
    for (const [index, child] of level.entries()) {
      for (const parent of results[index]?.references ?? []) {
        const siblings = childrenOf.get(parent.nodeId) ?? [];
        siblings.push({ ...child, isProperty: parent.isProperty });
        childrenOf.set(parent.nodeId, siblings);
        if (!known.has(parent.nodeId)) next.push(parent);
        known.set(parent.nodeId, parent);
      }
    }
    level = next;
  }
  const places = new Map<string, Found>([OBJECTS_NODE, ROOT_NODE].map((node) => [node.nodeId, { node }]));
  for (const { node: parent } of places.values()) {
    for (const child of childrenOf.get(parent.nodeId)?.sort(compareNodes) ?? []) {
      if (places.has(child.nodeId)) continue;
      places.set(child.nodeId, { node: { ...child, path: [...parent.path, child.name] }, parentId: parent.nodeId });
    }
  }
  return places;
}
