// The structures that a write sends, each under the encoding id that the server gave it.
import type { ExtensionObject, NodeId } from "node-opcua-client";
import type * as ExtensionObjects from "node-opcua-extension-object";
import { LotError } from "../../../base/errors.js";
import { loadClientLibrary, loadPackage } from "../../library.js";
import type { OpcuaSession } from "../connection/session.js";
import type { PlacedNode } from "../nodes/crawl.js";
import type { JsonValue } from "../nodes/json-value.js";
import { decodeReadings } from "../nodes/values.js";
import { goodValue, readAttribute } from "../services/read.js";
import { bytesOf, mergeStructure } from "./merge-structure.js";

/** Makes a structure of `json`. With `merges`, the members that it leaves out are those of the sample. */
export type StructureMaker = (json: JsonValue | undefined, label: string, merges: boolean) => ExtensionObject;

/**
 * `sample` is a structure that the variable holds, or null. Undefined if the server does not describe its layout in a
 * form that can be used.
 */
export async function structureMaker(
  session: OpcuaSession,
  node: PlacedNode,
  sample: ExtensionObject | null,
): Promise<StructureMaker | undefined> {
  const { OpaqueStructure } = loadPackage("node-opcua-extension-object") as typeof ExtensionObjects;
  const decoded = sample ? await decode(session, sample) : await emptyStructureOf(session, node);
  if (!decoded || decoded instanceof OpaqueStructure) return undefined;
  const { schema } = decoded;
  // A type's description may name another encoding than the one that the server uses, and accepts.
  const encodingId = sample instanceof OpaqueStructure ? sample.nodeId : schema.encodingDefaultBinary;
  if (!encodingId) return undefined;
  const old = sample instanceof OpaqueStructure ? sample.buffer : sample && bytesOf(sample.encode.bind(sample));
  return (json, label, merges) => {
    const place = { label, namespaces: session.namespaces };
    return new OpaqueStructure(encodingId, mergeStructure(schema, (merges && old) || undefined, json, place));
  };
}

/**
 * A structure that survives being put into a request. node-opcua copies each as `new structure.constructor(structure)`,
 * which would make an empty body of one that is not decoded.
 */
export function copyable(structure: unknown): unknown {
  const { OpaqueStructure } = loadPackage("node-opcua-extension-object") as typeof ExtensionObjects;
  class Copyable extends OpaqueStructure {
    constructor({ nodeId, buffer }: ExtensionObjects.OpaqueStructure) {
      super(nodeId, buffer);
    }
  }
  return structure instanceof OpaqueStructure ? new Copyable(structure) : structure;
}

export function undescribed(label: string): LotError {
  return new LotError("refused", `The server does not describe the members of ${label}. Nothing was sent.`);
}

async function decode(session: OpcuaSession, value: ExtensionObject): Promise<ExtensionObject> {
  const result = new (loadClientLibrary().DataValue)();
  Object.assign(result.value, { dataType: loadClientLibrary().DataType.ExtensionObject, value });
  await decodeReadings(session, [result]);
  return result.value.value as ExtensionObject;
}

async function emptyStructureOf(session: OpcuaSession, { nodeId }: PlacedNode): Promise<ExtensionObject | undefined> {
  const [result] = await readAttribute(session, [nodeId], "DataType");
  const empty = await session.inner.constructExtensionObject(goodValue(result) as NodeId, {}).catch(() => undefined);
  session.throwIfEnded();
  return empty;
}
