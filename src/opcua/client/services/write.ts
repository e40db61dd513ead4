// A write in two steps, so that a person can say yes between them. It is sent once, and never again.
import type { Variant, WriteResponse } from "node-opcua-client";
import { LotError } from "../../../base/errors.js";
import { loadClientLibrary } from "../../library.js";
import { pathText } from "../nodes/crawl.js";
import { isVariable, notAVariable } from "../nodes/listing.js";
import { toNodeId } from "../nodes/node-id.js";
import { parseValue } from "../nodes/parse-value.js";
import { readAttribute } from "./read.js";
import { errorOf, resolveNode } from "../nodes/resolve.js";
import type { OpcuaSession } from "../connection/session.js";
import { isGood, nameOfStatus, unknownOutcome } from "../connection/status.js";
import { readingOf, type ValueReading } from "../nodes/values.js";
import { describeVariables, dimensionsOf, type VariableInfo } from "../nodes/variables.js";

export interface PlannedWrite {
  /** Its `reading` is the value before. */
  readonly variable: VariableInfo;
  readonly variant: Variant;
  /** The value exactly as it will be sent. */
  readonly wanted: ValueReading;
}

export async function planWrite(session: OpcuaSession, nodeText: string, valueText: string): Promise<PlannedWrite> {
  const { node } = await resolveNode(session, nodeText);
  const [variable] = isVariable(node)
    ? await describeVariables(session, [node], { values: "plain", withRanks: true, withUnits: true })
    : [];
  if (!variable) throw errorOf(notAVariable(node));
  const label = pathText(node);
  const { dataType, canWrite, valueRank, reading } = variable;
  if (!dataType)
    throw new LotError(
      "refused",
      `The type of ${label} could not be read (${variable.problem ?? ""}). Nothing was sent.`,
    );
  if (canWrite === false) {
    throw new LotError("refused", `${label} is not writable for this login. Nothing was sent.`, {
      hint: "Allow writing in the PLC's project, or log in as a user who may, with --username.",
    });
  }
  if (dimensionsOf(variable) > 1)
    throw new LotError("usage", `${label} is a matrix, which cannot be given on the command line.`);
  const isArray = valueRank === -1 ? false : valueRank === 0 || valueRank === 1 ? true : undefined;
  const variant = parseValue(
    valueText,
    { label, dataType, isArray, currentType: reading?.wireType },
    session.namespaces,
  );
  return { variable, variant, wanted: readingOfVariant(variant) };
}

/** Writes, and gives the value that is read back. */
export async function applyWrite(session: OpcuaSession, { variable, variant }: PlannedWrite): Promise<ValueReading> {
  const { WriteRequest, AttributeIds } = loadClientLibrary();
  const { node } = variable;
  // The value alone: Kepware and B&R refuse a write that carries a status or a timestamp.
  const item = { nodeId: toNodeId(node.nodeId), attributeId: AttributeIds.Value, value: { value: variant } };
  session.signal.throwIfAborted();
  const { results } = await session
    .send<WriteResponse>(new WriteRequest({ nodesToWrite: [item] }), { isUninterruptible: true })
    .catch((cause: unknown) => {
      throw unknownOutcome(cause, "The value may or may not have been written. Read it before you write again.");
    });
  const status = results?.[0] ? nameOfStatus(results[0]) : "BadUnknownResponse";
  if (!isGood(status)) throw new LotError("refused", `The server refused the write to ${pathText(node)}: ${status}.`);
  try {
    const [result] = await readAttribute(session, [node.nodeId], "Value");
    return result ? readingOf(result) : { status: "BadNoData", value: null };
  } catch (cause) {
    if (!(cause instanceof LotError)) throw cause;
    throw new LotError(cause.kind, `The server took the write, but it was not read back. ${cause.message}`, { cause });
  }
}

export function readingOfVariant(value: Variant): ValueReading {
  return readingOf(new (loadClientLibrary().DataValue)({ value }));
}
