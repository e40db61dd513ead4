// From a live server's variables to tags. The type comes from the DataType and ValueRank attributes, never from a value
// that happens to be there, and no structure's value is read.
import { crawl, flatten, type PlacedNode, type TreeNode } from "../client/crawl.js";
import { isAbstract } from "../client/data-types.js";
import { browseProgress, isVariable, readProgress } from "../client/listing.js";
import type { NodeFilter } from "../client/node-filter.js";
import { resolvePaths } from "../client/resolve.js";
import type { Session } from "../client/session.js";
import { describeVariables, dimensionsOf, type Variable } from "../client/variables.js";
import { lotTypeOf } from "./data-types.js";
import type { MappedTag, SkippedNode, TagList } from "./tag.js";

export interface ServerTags extends TagList {
  /** Branches that could not be read, so that tags may be missing. */
  readonly unread: readonly TreeNode[];
  /** Properties describe their parent, and are not tags. */
  readonly propertyCount: number;
}

export type Progress = (text: string) => void;

export async function tagsBelow(
  session: Session,
  start: PlacedNode,
  {
    filter,
    depth,
    onProgress,
  }: { readonly filter?: NodeFilter; readonly depth?: number; readonly onProgress: Progress },
): Promise<ServerTags> {
  const root = await crawl(session, start, { depth, isSorted: true, onProgress: browseProgress(onProgress) });
  const nodes = flatten(root);
  const variables = nodes.filter((node) => isVariable(node) && (filter?.(node) ?? true));
  const wanted = variables.filter((node) => !node.isProperty || node === root);
  const list = await tagsOfNodes(session, wanted, onProgress);
  const unread = nodes.filter(({ problem }) => problem !== undefined);
  const branches = unread.map((node) => skip(node, `its children could not be read (${node.problem ?? ""})`));
  return { ...list, skipped: [...branches, ...list.skipped], unread, propertyCount: variables.length - wanted.length };
}

export async function tagsOfNodes(
  session: Session,
  nodes: readonly PlacedNode[],
  onProgress: Progress,
): Promise<ServerTags> {
  const variables = await describeVariables(session, nodes, {
    values: "untyped",
    withRanks: true,
    withUnits: true,
    withDescriptions: true,
    onProgress: readProgress(onProgress),
  });
  const tags: MappedTag[] = [];
  const skipped: SkippedNode[] = [];
  for (const variable of variables) {
    const tag = tagOf(variable);
    if (typeof tag === "string") skipped.push(skip(variable.node, tag));
    else tags.push(tag);
  }
  return { tags, skipped, namespaces: session.namespaces, unread: [], propertyCount: 0 };
}

/** Leaves out each tag whose browse path does not lead to it and to it alone. */
export async function withWorkingPaths(session: Session, list: ServerTags): Promise<ServerTags> {
  const resolutions = await resolvePaths(
    session,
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

/** The tag, or the reason why there can be none. */
export function tagOf(variable: Variable): MappedTag | string {
  const { node, dataType, problem, canWrite = false, unit, range, reading } = variable;
  if (!dataType) return `its DataType could not be read (${problem ?? ""})`;
  const { name, base, enumNames } = dataType;
  const now = reading?.wireType === undefined ? "" : `; it holds a value of type ${reading.wireType} now`;
  if (base === undefined) return `the server does not say what its type ${name} derives from${now}`;
  if (isAbstract(dataType)) return `its type ${name} is abstract, so the type of its value may change${now}`;
  if (base === "Structure")
    return `its type ${name} is a structure; only its member variables, if it has any, can be tags`;
  const lotType = lotTypeOf(base);
  if (lotType === undefined) return `a route has no DATA_TYPE for ${name === base ? name : `${name} (${base})`}`;
  if (dimensionsOf(variable) > 1) return "it is a matrix, and a tag holds one value or one array";
  if (variable.valueRank === undefined && reading?.dimensions === undefined) return "its ValueRank could not be read";
  const legend = [...(enumNames ?? [])].map(([value, label]) => `${value} = ${label}`).join(", ");
  // Some servers fill every Description with the node's name, which tells nobody anything.
  const told = variable.description === node.name ? undefined : variable.description;
  const description = legend && told ? `${told} (${legend})` : legend || told;
  const isArray = dimensionsOf(variable) === 1;
  return {
    nodeId: node.nodeId,
    path: belowObjects(node),
    dataType: lotType,
    isArray,
    canWrite,
    unit,
    range,
    description,
  };
}

export function belowObjects({ path }: Pick<PlacedNode, "path">): readonly string[] {
  return path[0] === "Objects" ? path.slice(1) : path;
}

function skip(node: PlacedNode, reason: string): SkippedNode {
  return { path: belowObjects(node), nodeId: node.nodeId, reason };
}
