// A PLC may renumber its nodes when its program is compiled, and a tag then reads another variable without any error.
// So a comment records the path of each NodeId that is not a string, as `// ns=2;i=7 is Objects/Line1/Speed`, for
// `check` and `map --update` to compare.
import { applyEdits, replace, type Edit } from "../../../base/edit.js";
import { groupBy } from "../../../base/group-by.js";
import { encloses, textAt, type Span } from "../../../base/span.js";
import type { Comment } from "../../../syntax/tree/tree.js";
import type { AddressSpace, BrowseReference } from "../../client/address-space.js";
import { parseBrowsePath, resolvePaths } from "../../client/nodes/resolve.js";
import type { MappedTag } from "../tags/tag.js";
import { flatText } from "./namespace-notes.js";
import { nodeUsesOf, type RouteInText } from "./route-uses.js";

export interface NodeNote {
  readonly recorded: string;
  readonly path: string;
  /** The whole comment. */
  readonly span: Span;
  /** The node that the path leads to now; undefined if the server has that path no more. */
  readonly nodeId?: string;
}

interface PlacedAddress {
  readonly address?: string;
  readonly spans: { readonly address: Span };
}

const NOTE = /^(?:\/\/|--)\s*(ns=\d+;[igb]=\S+) is (Objects\/.*?)\s*$/;

/**
 * The comment that records a tag's path. Undefined for a string NodeId, and for a path that cannot be written in a
 * comment.
 */
export function renderNodeNote({ nodeId, path }: MappedTag): string | undefined {
  const isWritable = path.length > 1 && path.every((name) => /^[^/]+$/.test(name) && flatText(name) === name);
  return isWritable && /^ns=\d+;[igb]=/.test(nodeId) ? `// ${nodeId} is Objects/${path.join("/")}` : undefined;
}

/** The notes in `route`, each with the NodeId that its path leads to now. A note is left out if browsing its path fails. */
export async function followNodeNotes(
  space: AddressSpace,
  text: string,
  comments: readonly Comment[],
  route: Span,
): Promise<NodeNote[]> {
  const notes = comments.flatMap(({ span }) => {
    const [, recorded, path] = (encloses(route, span) && NOTE.exec(textAt(text, span))) || [];
    return recorded === undefined || path === undefined ? [] : [{ recorded, path, span }];
  });
  const resolutions = await resolvePaths(
    space,
    notes.map(({ path }) => parseBrowsePath(path)),
  );
  return notes.flatMap((note, index) => {
    const resolution = resolutions[index];
    return resolution?.node || resolution?.status === "BadNoMatch"
      ? [{ ...note, nodeId: resolution.node?.nodeId }]
      : [];
  });
}

/** Finds the note for an address: the nearest one that records it, since two tags can come to hold the same number. */
export function noteFinder(notes: readonly NodeNote[]): (use: PlacedAddress) => NodeNote | undefined {
  const byNodeId = groupBy(notes, ({ recorded }) => recorded);
  return ({ address = "", spans }) => {
    const distance = ({ span }: NodeNote): number => Math.abs(span.end - spans.address.start);
    return byNodeId.get(address)?.toSorted((a, b) => distance(a) - distance(b))[0];
  };
}

/**
 * How an address has come to differ from its note, as the rest of a sentence about its tag. `node` is what it names
 * now.
 */
export function driftOf(
  { path, nodeId }: NodeNote,
  address: string,
  node: BrowseReference | undefined,
): string | undefined {
  // If the path is gone but the node still has the same name, assume that only a folder was renamed.
  if (nodeId === undefined ? !node || path.endsWith(`/${node.name}`) : nodeId === node?.nodeId) return undefined;
  const now = nodeId === undefined ? "the server has no more" : `is now ${nodeId}`;
  return `is for ${path}, which ${now}. Its address ${address} names ${node ? `another node, \`${node.name}\`` : "nothing"}.`;
}

/** Writes the NodeId that each path has now: in its note, and in addresses, those commented out too. */
export function readdress(
  { text, comments, route }: RouteInText,
  notes: readonly NodeNote[],
): { text: string; remarks: string[] } {
  const noteOf = noteFinder(notes);
  const edits: Edit[] = [];
  const rewrite = (span: Span, note: NodeNote | undefined): string | undefined => {
    const nodeId = note?.nodeId;
    // A quote needs other escapes in a query than in an address, so such a change is left to a person.
    if (!note || nodeId === undefined || nodeId === note.recorded || /["'\\\p{C}]/u.test(nodeId)) return undefined;
    edits.push(
      replace(
        span,
        textAt(text, span).replace(note.recorded, () => nodeId),
      ),
    );
    return `${note.recorded} is now written ${nodeId}`;
  };
  for (const note of notes) rewrite(note.span, note);
  for (const { span } of comments.filter((comment) => encloses(route.span, comment.span))) {
    const address = /ADDRESS\s+["']([^"']+)/.exec(textAt(text, span))?.[1];
    if (address !== undefined) rewrite(span, noteOf({ address, spans: { address: span } }));
  }
  const remarks = nodeUsesOf(route).flatMap((use) => {
    const change = rewrite(use.spans.address, noteOf(use));
    return change === undefined ? [] : [`${use.label} has moved: ${change}.`];
  });
  return { text: applyEdits(text, edits), remarks };
}
