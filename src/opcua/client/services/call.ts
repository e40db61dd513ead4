// A method call in two steps, so that a person can say yes between them. It is sent once, and never again.
import type { Argument, CallMethodResult, CallResponse, Variant, VariantOptions } from "node-opcua-client";
import { LotError } from "../../../base/errors.js";
import { counted, listed } from "../../../base/text.js";
import { looksLikeNodeId } from "../../../language/literals/node-id.js";
import { loadClientLibrary } from "../../library.js";
import type { SendOptions, OpcuaSession } from "../connection/session.js";
import { isBad, nameOfStatus, ServiceError } from "../connection/status.js";
import { pathText, type PlacedNode } from "../nodes/crawl.js";
import { resolveDataTypes, type DataType } from "../nodes/data-types.js";
import { textOfNodeId, toNodeId } from "../nodes/node-id.js";
import { parseValue } from "../nodes/parse-value.js";
import { resolveNode, type Found } from "../nodes/resolve.js";
import { decodeReadings, readingOfVariant, type ValueReading } from "../nodes/values.js";
import type { BrowseReference } from "../address-space.js";
import { browse } from "./browse.js";
import { goodValue, readAttribute, statusOf } from "./read.js";

export interface Parameter {
  readonly name: string;
  readonly dataType: DataType;
  readonly valueRank: number;
}

export interface NamedValue extends Parameter {
  readonly reading: ValueReading;
}

export interface PlannedCall {
  readonly method: PlacedNode;
  readonly objectId: string;
  readonly inputs: readonly (NamedValue & { readonly variant: Variant })[];
  readonly outputs: readonly Parameter[];
}

export interface CallOutcome {
  readonly status: string;
  readonly outputs: readonly NamedValue[];
}

export async function planCall(
  session: OpcuaSession,
  methodText: string,
  texts: readonly string[],
  objectText?: string,
): Promise<PlannedCall> {
  const found = await resolveNode(session, methodText);
  const method = found.node;
  const label = pathText(method);
  if (method.nodeClass !== "Method")
    throw new LotError("usage", `${label} is not a method: its class is ${method.nodeClass}.`);
  const objectId =
    objectText === undefined
      ? await ownerOf(session, found, methodText)
      : (await resolveNode(session, objectText)).node.nodeId;
  if (goodValue((await readAttribute(session, [method.nodeId], "UserExecutable"))[0]) === false) {
    throw new LotError("refused", `This login may not call ${label} now. Nothing was sent.`);
  }
  const [properties] = await browse(session, [method.nodeId], { type: "property" });
  if (properties?.problem !== undefined) throw unreadableArguments(label, properties.problem);
  const parameters = await readParameters(
    session,
    label,
    properties?.references.find(({ name }) => name === "InputArguments"),
  );
  const outputs = await readParameters(
    session,
    label,
    properties?.references.find(({ name }) => name === "OutputArguments"),
  );
  if (parameters.length !== texts.length) {
    const signature = parameters.map(
      ({ name, dataType, valueRank }) => `${name} (${dataType.name}${valueRank >= 0 ? "[]" : ""})`,
    );
    throw new LotError(
      "usage",
      `${label} takes ${counted(parameters.length, "argument")}, not ${texts.length}. Nothing was sent.`,
      {
        hint: parameters.length > 0 ? `Give ${listed(signature)}.` : undefined,
      },
    );
  }
  const inputs = parameters.map((parameter, index) => {
    const { name, dataType, valueRank } = parameter;
    if (valueRank > 1)
      throw new LotError("usage", `The argument ${name} is a matrix, which cannot be given on the command line.`);
    const isArray = valueRank < -1 ? undefined : valueRank >= 0;
    const variant = parseValue(
      texts[index] ?? "",
      { label: `the argument ${name}`, dataType, isArray },
      session.namespaces,
    );
    return { ...parameter, variant, reading: readingOfVariant(variant) };
  });
  return { method, objectId, inputs, outputs };
}

export async function applyCall(
  session: OpcuaSession,
  { method, objectId, inputs, outputs }: PlannedCall,
): Promise<CallOutcome> {
  const variants = inputs.map(({ variant }) => variant);
  const result = await session.change(
    () => callMethod(session, objectId, method.nodeId, variants, { isUninterruptible: true }),
    "The method may or may not have run. Look at the machine before you call it again.",
  );
  const status = nameOfStatus(result.statusCode);
  if (isBad(status)) {
    const faults = (result.inputArgumentResults ?? []).flatMap((code, index) =>
      code.isBad() ? [` ${inputs[index]?.name ?? index + 1}: ${nameOfStatus(code)}.`] : [],
    );
    throw new LotError("refused", `The call of ${pathText(method)} failed: ${status}.${faults.join("")}`);
  }
  const { DataValue } = loadClientLibrary();
  const readings = await decodeReadings(
    session,
    (result.outputArguments ?? []).map((value) => new DataValue({ value })),
  );
  return {
    status,
    outputs: readings.map((reading, index) => ({
      ...(outputs[index] ?? {
        name: `Output${index + 1}`,
        dataType: { name: reading.wireType ?? "Null" },
        valueRank: -2,
      }),
      reading,
    })),
  };
}

export async function callMethod(
  session: OpcuaSession,
  objectId: string,
  methodId: string,
  inputArguments: readonly (Variant | VariantOptions)[],
  options?: SendOptions,
): Promise<CallMethodResult> {
  const item = { objectId: toNodeId(objectId), methodId: toNodeId(methodId), inputArguments: [...inputArguments] };
  const { results } = await session.send<CallResponse>(
    new (loadClientLibrary().CallRequest)({ methodsToCall: [item] }),
    options,
  );
  if (!results?.[0]) throw new ServiceError("BadUnknownResponse", "Call");
  return results[0];
}

/**
 * The object to call a method on. Many objects may share one method node, and then its NodeId does not say which is
 * meant.
 */
async function ownerOf(session: OpcuaSession, { node, parentId }: Found, typed: string): Promise<string> {
  if (parentId !== undefined && !looksLikeNodeId(typed)) return parentId;
  const [result] = await browse(session, [node.nodeId], { type: "component", isInverse: true });
  const owners = [
    ...new Set(result?.references.filter(({ nodeClass }) => nodeClass === "Object").map(({ nodeId }) => nodeId)),
  ];
  if (owners[0] !== undefined && owners.length === 1) return owners[0];
  const what =
    owners.length === 0 ? "The server does not say which object has" : `${listed(owners.slice(0, 8))} all have`;
  throw new LotError("usage", `${what} the method ${node.nodeId}.`, {
    hint: "Give the method's browse path, or the object with --object.",
  });
}

async function readParameters(
  session: OpcuaSession,
  label: string,
  property: BrowseReference | undefined,
): Promise<Parameter[]> {
  if (!property) return [];
  const [result] = await readAttribute(session, [property.nodeId], "Value");
  if (isBad(statusOf(result))) throw unreadableArguments(label, statusOf(result));
  const value = goodValue(result);
  const list = (Array.isArray(value) ? value : []) as Argument[];
  const types = await resolveDataTypes(
    session,
    list.map(({ dataType }) => textOfNodeId(dataType)),
  );
  return list.map(({ name, dataType, valueRank }, index) => ({
    name: name ?? `Argument${index + 1}`,
    dataType: types.get(textOfNodeId(dataType)) ?? { name: textOfNodeId(dataType) },
    valueRank,
  }));
}

function unreadableArguments(label: string, status: string): LotError {
  return new LotError("refused", `The arguments of ${label} could not be read (${status}). Nothing was sent.`);
}
