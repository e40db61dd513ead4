// A write in two steps, so that a person can say yes between them. It is sent once, and never again.
import type { WriteResponse } from "node-opcua-client";
import { LotError } from "../../../base/errors.js";
import { counted, listed } from "../../../base/text.js";
import { loadClientLibrary } from "../../library.js";
import type { OpcuaSession } from "../connection/session.js";
import { isBad, isGood, nameOfStatus } from "../connection/status.js";
import { pathText } from "../nodes/crawl.js";
import { notSent } from "../nodes/json-value.js";
import { isVariable, notAVariable } from "../nodes/listing.js";
import { toNodeId } from "../nodes/node-id.js";
import { errorOf, resolveNode } from "../nodes/resolve.js";
import { decodeReadings, type ValueReading } from "../nodes/values.js";
import type { VariableInfo } from "../nodes/variables.js";
import { rangeOf, readAttribute } from "../services/read.js";
import { assignmentsOf, describeForWrite, type Assignment } from "./assignments.js";
import { changedPartOf, joinParts } from "./changed-parts.js";
import { undescribed } from "./structures.js";

export interface PlannedWrite {
  /** Its `reading` is the whole value before. */
  readonly variable: VariableInfo;
  readonly valueText: string;
  readonly index?: number;
  readonly assignments: readonly (Assignment & { readonly wanted: ValueReading })[];
  /** The part of the value that is changed, as it is now and exactly as it will be sent. */
  readonly before: ValueReading;
  readonly wanted: ValueReading;
}

/** The part of the value that was changed, as it is read back. */
export interface WriteOutcome extends ValueReading {
  readonly whole: ValueReading;
}

const NO_DATA: ValueReading = { status: "BadNoData", value: null };

export async function planWrite(
  session: OpcuaSession,
  nodeText: string,
  valueText: string,
  index?: number,
): Promise<PlannedWrite> {
  const { node } = await resolveNode(session, nodeText);
  const [variable] = isVariable(node) ? await describeForWrite(session, [node]) : [];
  if (!variable) throw errorOf(notAVariable(node));
  const found = await assignmentsOf(session, variable, valueText, index);
  const { write: limit = Infinity } = session.limits;
  if (found.length > limit) {
    throw notSent(
      `The server takes ${counted(limit, "member")} in one write, not ${found.length}.`,
      "Write fewer at a time.",
    );
  }
  const { DataValue } = loadClientLibrary();
  // Decoding replaces the structures in a Variant, so it gets a Variant of its own.
  const sent = await decodeReadings(
    session,
    found.map(({ variant }) => new DataValue({ value: variant.clone() })),
  );
  // What cannot be shown is not sent.
  if (sent.some(({ status }) => isBad(status))) throw undescribed(pathText(node));
  const assignments = found.map((each, at) => ({
    ...each,
    wanted: changedPartOf(sent[at] ?? NO_DATA, isRanged(each) ? { ...each, index: 0 } : each),
  }));
  const join = (partOf: (each: (typeof assignments)[number]) => ValueReading): ValueReading =>
    joinParts(node, assignments, assignments.map(partOf));
  const before = join((each) => changedPartOf(each.variable.reading ?? NO_DATA, each));
  return { variable, valueText, index, assignments, before, wanted: join(({ wanted }) => wanted) };
}

export async function applyWrite(session: OpcuaSession, plan: PlannedWrite): Promise<WriteOutcome> {
  const { WriteRequest, AttributeIds } = loadClientLibrary();
  const assignments = await freshAssignmentsOf(session, plan);
  const nodesToWrite = assignments.map((each) => ({
    nodeId: toNodeId(each.variable.node.nodeId),
    attributeId: AttributeIds.Value,
    indexRange: isRanged(each) ? rangeOf(each.index ?? 0) : undefined,
    // The value alone: Kepware and B&R refuse a write that carries a status or a timestamp.
    value: { value: each.variant },
  }));
  const { results } = await session.change(
    () => session.send<WriteResponse>(new WriteRequest({ nodesToWrite }), { isUninterruptible: true }),
    "The value may or may not have been written. Read it before you write again.",
  );
  checkResults(assignments, (results ?? []).map(nameOfStatus));
  try {
    const { node } = plan.variable;
    const nodeIds = [...new Set([node.nodeId, ...assignments.map(({ variable }) => variable.node.nodeId)])];
    const readings = await decodeReadings(session, await readAttribute(session, nodeIds, "Value"));
    const readingOf = ({ nodeId }: VariableInfo["node"]): ValueReading => readings[nodeIds.indexOf(nodeId)] ?? NO_DATA;
    const parts = assignments.map((each) => changedPartOf(readingOf(each.variable.node), each));
    return { ...joinParts(node, assignments, parts), whole: readingOf(node) };
  } catch (cause) {
    if (!(cause instanceof LotError)) throw cause;
    throw new LotError(cause.kind, `The server took the write, but it was not read back. ${cause.message}`, { cause });
  }
}

/** What is sent back unchanged is read again after the yes, since the PLC has run on while the question was open. */
async function freshAssignmentsOf(session: OpcuaSession, plan: PlannedWrite): Promise<readonly Assignment[]> {
  const { variable, valueText, index, assignments } = plan;
  if (index === undefined && !assignments.some(({ rewrites }) => rewrites)) return assignments;
  const fresh = await assignmentsOf(session, variable, valueText, index).catch((cause: unknown) => {
    const isLost = cause instanceof LotError && cause.kind === "unreachable";
    throw isLost ? new LotError(cause.kind, `${cause.message} Nothing was sent.`, { hint: cause.hint, cause }) : cause;
  });
  const waysOf = (all: readonly Assignment[]): string => all.map(({ rewrites }) => rewrites).join();
  if (waysOf(fresh) === waysOf(assignments)) return fresh;
  throw new LotError("refused", `${pathText(variable.node)} changed its shape meanwhile. Nothing was sent.`);
}

/** Whether the element is sent alone, with an IndexRange. */
function isRanged({ index, rewrites }: Assignment): boolean {
  return index !== undefined && rewrites !== "array";
}

function checkResults(assignments: readonly Assignment[], statuses: readonly string[]): void {
  if (statuses.length !== assignments.length) {
    throw new LotError("refused", "The server's reply does not say what it has written.", {
      hint: "Read the value before you write again.",
    });
  }
  const outcomes = assignments.map(({ variable }, at) => ({
    label: pathText(variable.node),
    status: statuses[at] ?? "",
  }));
  const failures = outcomes
    .filter(({ status }) => !isGood(status))
    .map(
      ({ label, status }) =>
        `The server ${isBad(status) ? "refused" : "is unsure of"} the write to ${label}: ${status}.`,
    );
  if (failures.length === 0) return;
  const written = outcomes.filter(({ status }) => isGood(status)).map(({ label }) => label);
  const isRangeRefused = assignments.some(isRanged) && /^Bad(?:WriteNotSupported|IndexRange)/.test(statuses[0] ?? "");
  throw new LotError(
    "refused",
    [...failures, ...(written.length > 0 ? [`It did write ${listed(written)}.`] : [])].join(" "),
    {
      hint: isRangeRefused ? "It may not write single elements. Give the whole array, without --index." : undefined,
    },
  );
}
