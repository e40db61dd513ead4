// What is known of variables beyond their place in the tree: type, access, unit and value.
import type { EUInformation, LocalizedText, NodeId } from "node-opcua";
import { allowsWriting, type Range } from "../../built-in-types.js";
import { browse } from "../services/browse.js";
import type { PlacedNode } from "./crawl.js";
import { isAbstract, resolveDataTypes, type DataType } from "./data-types.js";
import { textOfNodeId } from "./node-id.js";
import { goodValue, readAttribute, readAttributes, statusOf, type ReadOptions } from "../services/read.js";
import type { AddressSpace } from "../address-space.js";
import { decodeReadings, readingOf, type ValueReading } from "./values.js";

export interface VariableInfo {
  readonly node: PlacedNode;
  /** Undefined if it could not be read; `problem` is then the status. */
  readonly dataType?: DataType;
  readonly problem?: string;
  /** Whether this login may write it; undefined if the server does not say. */
  readonly canWrite?: boolean;
  valueRank?: number;
  reading?: ValueReading;
  unit?: string;
  range?: Range;
  description?: string;
}

export interface DescribeOptions {
  /**
   * Which values to read: `all`, those that are not structures (`plain`), or only those whose type and rank the
   * attributes leave open (`untyped`).
   */
  readonly values: "all" | "plain" | "untyped";
  /**
   * Always read ValueRank. By default it is read only where no value shows the shape, which saves a quarter of the
   * reads.
   */
  readonly withRanks?: boolean;
  readonly withUnits?: boolean;
  readonly withDescriptions?: boolean;
  readonly withTimestamps?: boolean;
  readonly onProgress?: (what: string, done: number, total: number) => void;
}

/** How many variables are read at a time, to bound the memory that node-opcua's large results take. */
const SLICE = 5000;

export async function describeVariables(
  space: AddressSpace,
  nodes: readonly PlacedNode[],
  options: DescribeOptions,
): Promise<VariableInfo[]> {
  const variables: VariableInfo[] = [];
  for (let start = 0; start < nodes.length; start += SLICE) {
    const progress = (what: string, share = 1): ReadOptions => ({
      withTimestamps: options.withTimestamps,
      onProgress: (done) => options.onProgress?.(what, start + Math.floor(done / share), nodes.length),
    });
    const slice = await readTypes(space, nodes.slice(start, start + SLICE), progress("types", 2));
    if (options.withRanks) await readRanks(space, slice);
    await readValues(space, slice, options.values, progress("values"));
    await readRanks(
      space,
      slice.filter(({ valueRank, reading }) => valueRank === undefined && reading?.dimensions === undefined),
    );
    if (options.withUnits) await readUnits(space, slice);
    if (options.withDescriptions) await readDescriptions(space, slice);
    variables.push(...slice);
  }
  return variables;
}

/** 0 for a scalar, 1 for an array. Where ValueRank leaves it open the value decides, and no value means the least that it allows. */
export function dimensionsOf({ valueRank, reading }: Pick<VariableInfo, "valueRank" | "reading">): number {
  if (valueRank === -1) return 0;
  return valueRank !== undefined && valueRank > 0 ? valueRank : (reading?.dimensions ?? Number(valueRank === 0));
}

/** `Float`, `Int16[]`. */
export function typeNameOf(variable: Pick<VariableInfo, "dataType" | "valueRank" | "reading">): string | undefined {
  return variable.dataType && variable.dataType.name + "[]".repeat(Math.min(dimensionsOf(variable), 8));
}

async function readTypes(
  space: AddressSpace,
  nodes: readonly PlacedNode[],
  options: ReadOptions,
): Promise<VariableInfo[]> {
  const results = await readAttributes(
    space,
    nodes.map(({ nodeId }) => nodeId),
    ["DataType", "UserAccessLevel"],
    options,
  );
  const typeIds = results.map((result) => {
    const nodeId = goodValue(result.DataType) as NodeId | undefined;
    return nodeId && textOfNodeId(nodeId);
  });
  const types = await resolveDataTypes(
    space,
    typeIds.filter((id) => id !== undefined),
  );
  return nodes.map((node, index) => {
    const dataType = types.get(typeIds[index] ?? "");
    const access = goodValue(results[index]?.UserAccessLevel);
    return {
      node,
      dataType,
      problem: dataType ? undefined : statusOf(results[index]?.DataType),
      canWrite: typeof access === "number" ? allowsWriting(access) : undefined,
    };
  });
}

async function readRanks(space: AddressSpace, variables: readonly VariableInfo[]): Promise<void> {
  const results = await readAttribute(space, idsOf(variables), "ValueRank");
  for (const [index, variable] of variables.entries()) {
    const rank = goodValue(results[index]);
    if (typeof rank === "number") variable.valueRank = rank;
  }
}

async function readValues(
  space: AddressSpace,
  variables: readonly VariableInfo[],
  which: DescribeOptions["values"],
  options: ReadOptions,
): Promise<void> {
  const isStructure = ({ dataType }: VariableInfo): boolean => dataType?.base === "Structure";
  const isUntyped = ({ dataType, valueRank = 0 }: VariableInfo): boolean =>
    dataType?.base === undefined || isAbstract(dataType) || (valueRank !== -1 && valueRank < 1);
  const plain = variables.filter((variable) => !isStructure(variable) && (which !== "untyped" || isUntyped(variable)));
  for (const group of which === "all" ? [plain, variables.filter(isStructure)] : [plain]) {
    const results = await readAttribute(space, idsOf(group), "Value", options);
    const readings = which === "all" ? await decodeReadings(space, results) : results.map(readingOf);
    for (const [index, variable] of group.entries()) variable.reading = readings[index];
  }
}

async function readUnits(space: AddressSpace, variables: readonly VariableInfo[]): Promise<void> {
  const unopened = variables.filter(({ node }) => !node.properties && !node.isProperty);
  const results = await browse(space, idsOf(unopened), { type: "property" });
  for (const [index, { node }] of unopened.entries()) node.properties = results[index]?.references;

  const wanted = variables.flatMap((variable) =>
    (variable.node.properties ?? [])
      .filter(({ name }) => name === "EngineeringUnits" || name === "EURange")
      .map(({ nodeId, name }) => ({ variable, nodeId, name })),
  );
  const values = await readAttribute(
    space,
    wanted.map(({ nodeId }) => nodeId),
    "Value",
  );
  for (const [index, { variable, name }] of wanted.entries()) {
    const value = goodValue(values[index]);
    if (name === "EURange") {
      const { low, high } = (value ?? {}) as Partial<Range>;
      if (low !== undefined && high !== undefined && low !== high) variable.range = { low, high };
    } else {
      const text = typeof value === "string" ? value : (value as Partial<EUInformation> | undefined)?.displayName?.text;
      if (text) variable.unit = text;
    }
  }
}

async function readDescriptions(space: AddressSpace, variables: readonly VariableInfo[]): Promise<void> {
  const results = await readAttribute(space, idsOf(variables), "Description");
  for (const [index, variable] of variables.entries()) {
    const text = (goodValue(results[index]) as LocalizedText | undefined)?.text;
    if (text) variable.description = text;
  }
}

function idsOf(variables: readonly VariableInfo[]): string[] {
  return variables.map(({ node }) => node.nodeId);
}
