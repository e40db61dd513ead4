// What `browse` and `read` find, as records.
import { counted } from "../../../base/text.js";
import { looksLikeNodeId } from "../../../language/literals/node-id.js";
import type { AddressSpace } from "../address-space.js";
import { crawl, flatten, pathText, type PlacedNode, type TreeNode } from "./crawl.js";
import type { NodeFilter } from "./node-filter.js";
import { errorOf, resolveNodes, type NotFound } from "./resolve.js";
import type { PlainValue, ValueReading } from "./values.js";
import { describeVariables, dimensionsOf, type VariableInfo } from "./variables.js";

export interface NodeListing {
  readonly root: TreeNode;
  /** Those that pass the filter, and those whose children could not be read, each before its children. */
  readonly nodes: readonly TreeNode[];
  readonly variables: ReadonlyMap<PlacedNode, VariableInfo>;
  readonly unread: readonly TreeNode[];
}

export interface ListOptions {
  readonly depth?: number;
  readonly filter?: NodeFilter;
  readonly exclude?: NodeFilter;
  readonly onProgress: (text: string) => void;
}

/** Scripts depend on the first eight keys, so each is always there, and null where it does not apply. */
export interface NodeRecord {
  readonly nodeId: string | null;
  readonly path: string | null;
  readonly nodeClass: string | null;
  readonly dataType: string | null;
  readonly value: PlainValue;
  readonly status: string | null;
  readonly writable: boolean;
  readonly unit: string | null;
  readonly isArray?: true;
  /** The name of an enumeration's value. */
  readonly valueName?: string;
  readonly timestamp?: string;
  /** Why its children are missing, or some of them. */
  readonly browseStatus?: string;
}

export type ReadResult = { readonly text: string } & (
  { readonly variable: VariableInfo } | { readonly variable?: undefined; readonly failure: NotFound }
);

const BLANK: NodeRecord = {
  nodeId: null,
  path: null,
  nodeClass: null,
  dataType: null,
  value: null,
  status: null,
  writable: false,
  unit: null,
};

export async function listNodes(
  space: AddressSpace,
  start: PlacedNode,
  { depth, filter, exclude, onProgress }: ListOptions,
): Promise<NodeListing> {
  const root = await crawl(space, start, { depth, exclude, onProgress: browseProgress(onProgress) });
  const all = flatten(root);
  const nodes = filter ? all.filter((node) => node.problem !== undefined || filter(node)) : all;
  const variables = await describeVariables(space, nodes.filter(isVariable), {
    values: "all",
    withUnits: true,
    onProgress: readProgress(onProgress),
  });
  return {
    root,
    nodes,
    variables: new Map(variables.map((variable) => [variable.node, variable])),
    unread: all.filter(({ problem }) => problem !== undefined),
  };
}

/** One result for each node, in the order given. Only a path that names several nodes is an error. */
export async function readNodes(space: AddressSpace, texts: readonly string[]): Promise<ReadResult[]> {
  const resolutions = await resolveNodes(space, texts);
  const seen = new Set<string>();
  const nodes = resolutions.flatMap(({ node }) => (node && isVariable(node) ? [node] : []));
  const described = await describeVariables(space, nodes, { values: "all", withUnits: true, withTimestamps: true });
  const variables = new Map(described.map((variable) => [variable.node, variable]));
  return resolutions.flatMap((resolution, index): ReadResult | [] => {
    const text = texts[index] ?? "";
    const key = resolution.node?.nodeId ?? text;
    if (seen.has(key)) return [];
    seen.add(key);
    if (!resolution.node) {
      if (resolution.status === "BadTooManyMatches") throw errorOf(resolution);
      return { text, failure: resolution };
    }
    const variable = variables.get(resolution.node);
    return variable ? { text, variable } : { text, failure: notAVariable(resolution.node) };
  });
}

export function notAVariable(node: PlacedNode): NotFound {
  return {
    status: "BadAttributeIdInvalid",
    message: `${pathText(node) || node.name} is ${/^[AEIOU]/.test(node.nodeClass) ? "an" : "a"} ${node.nodeClass}, which has no value.`,
    hint: "`lot opcua browse` lists the variables below a node.",
  };
}

export function isVariable({ nodeClass }: PlacedNode): boolean {
  return nodeClass === "Variable";
}

export function nodeRecordOf(
  node: PlacedNode & { readonly problem?: string },
  variable: VariableInfo | undefined,
): NodeRecord {
  const { nodeId, nodeClass, problem } = node;
  if (!variable)
    return { ...BLANK, nodeId, path: pathText(node), nodeClass, status: problem ?? null, browseStatus: problem };
  const { dataType, reading, canWrite, unit } = variable;
  return {
    nodeId,
    path: pathText(node),
    nodeClass,
    dataType: dataType?.name ?? null,
    value: reading?.value ?? null,
    status: reading?.status ?? null,
    writable: canWrite ?? false,
    unit: unit ?? null,
    isArray: dimensionsOf(variable) > 0 || undefined,
    valueName: enumNameOf(variable, reading),
    timestamp: reading?.timestamp,
    browseStatus: problem,
  };
}

export function recordOfResult(result: ReadResult): NodeRecord {
  if (result.variable) return nodeRecordOf(result.variable.node, result.variable);
  return {
    ...BLANK,
    [looksLikeNodeId(result.text) ? "nodeId" : "path"]: result.text,
    status: result.failure.status,
  };
}

export function enumNameOf(
  { dataType }: Pick<VariableInfo, "dataType">,
  reading: ValueReading | undefined,
): string | undefined {
  return typeof reading?.value === "number" ? dataType?.enumNames?.get(reading.value) : undefined;
}

export function browseProgress(show: (text: string) => void): (nodeCount: number) => void {
  return (nodeCount) => {
    show(`Browsed ${counted(nodeCount, "node")}`);
  };
}

export function readProgress(show: (text: string) => void): (what: string, done: number, total: number) => void {
  return (what, done, total) => {
    show(`Reading the ${what} of ${counted(total, "variable")}: ${Math.floor((100 * done) / total)}%`);
  };
}
