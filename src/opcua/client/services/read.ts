import type { DataValue, ReadResponse, StatusCode } from "node-opcua-client";
import type * as Ranges from "node-opcua-numeric-range";
import { loadClientLibrary, loadPackage } from "../../library.js";
import { isFileSpace, type AddressSpace, type Attribute } from "../address-space.js";
import { inBatches } from "./batches.js";
import { toNodeId } from "../nodes/node-id.js";
import type { OpcuaSession } from "../connection/session.js";
import { isGood, nameOfStatus } from "../connection/status.js";

export interface ReadOptions {
  readonly withTimestamps?: boolean;
  readonly onProgress?: (done: number) => void;
}

/**
 * Reads one attribute of each node. Structures stay undecoded, since decoding makes the server send its type
 * dictionaries.
 */
export function readAttribute(
  space: AddressSpace,
  nodeIds: readonly string[],
  attribute: Attribute,
  options?: ReadOptions,
): Promise<DataValue[]> {
  return readItems(
    space,
    nodeIds.map((nodeId) => [nodeId, attribute]),
    options,
  );
}

/** For each node, its attributes by name. */
export async function readAttributes<Name extends Attribute>(
  space: AddressSpace,
  nodeIds: readonly string[],
  attributes: readonly Name[],
  options?: ReadOptions,
): Promise<Record<Name, DataValue>[]> {
  const items = nodeIds.flatMap((nodeId) => attributes.map((attribute) => [nodeId, attribute] as const));
  const results = await readItems(space, items, options);
  return nodeIds.map((_, node) => {
    const entries = attributes.map((attribute, index) => [attribute, results[node * attributes.length + index]]);
    return Object.fromEntries(entries) as Record<Name, DataValue>;
  });
}

/** Reads one element of an array by an IndexRange. A server that refuses the request gives a bad status. */
export async function readElement(
  session: OpcuaSession,
  nodeId: string,
  index: number,
): Promise<DataValue | undefined> {
  return (await readItems(session, [[nodeId, "Value", index]]))[0];
}

/** The IndexRange of one element. */
export function rangeOf(index: number): Ranges.NumericRange {
  return new (loadPackage("node-opcua-numeric-range") as typeof Ranges).NumericRange(String(index));
}

export function statusOf(result: DataValue | undefined): string {
  return result ? nameOfStatus(result.statusCode) : "BadNoData";
}

/** The value as node-opcua decodes it, if its status is good. */
export function goodValue(result: DataValue | undefined): unknown {
  return result && isGood(statusOf(result)) ? ((result.value.value as unknown) ?? undefined) : undefined;
}

function statusCodeNamed(name: string): StatusCode {
  const { StatusCodes } = loadClientLibrary();
  return (StatusCodes as unknown as Record<string, StatusCode | undefined>)[name] ?? StatusCodes.Bad;
}

function readItems(
  space: AddressSpace,
  items: readonly (readonly [nodeId: string, attribute: Attribute, index?: number])[],
  { withTimestamps, onProgress }: ReadOptions = {},
): Promise<DataValue[]> {
  if (isFileSpace(space)) return Promise.resolve(items.map(([nodeId, name]) => space.read(nodeId, name)));
  const { AttributeIds, DataValue, ReadRequest, TimestampsToReturn } = loadClientLibrary();
  return inBatches(space, items, {
    operation: "read",
    async send(batch) {
      const request = new ReadRequest({
        maxAge: 0,
        timestampsToReturn: withTimestamps ? TimestampsToReturn.Both : TimestampsToReturn.Neither,
        nodesToRead: batch.map(([nodeId, name, index]) => ({
          nodeId: toNodeId(nodeId),
          attributeId: AttributeIds[name],
          indexRange: index === undefined ? undefined : rangeOf(index),
        })),
      });
      return (await space.send<ReadResponse>(request)).results;
    },
    statusOf,
    failed: (status) => new DataValue({ statusCode: statusCodeNamed(status) }),
    onProgress,
  });
}
