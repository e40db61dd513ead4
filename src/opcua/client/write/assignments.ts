// What a write must send to change just what the user named: a value, one element of an array, or some members of a
// structure. It only reads from the server.
import type { DataValue, ExtensionObject, Variant } from "node-opcua-client";
import { LotError } from "../../../base/errors.js";
import { counted } from "../../../base/text.js";
import { loadClientLibrary } from "../../library.js";
import type { OpcuaSession } from "../connection/session.js";
import { isBad } from "../connection/status.js";
import { pathText, type PlacedNode } from "../nodes/crawl.js";
import { baseOfVariant, isAbstract } from "../nodes/data-types.js";
import { membersOf, notSent, parseJsonValue, unknownMember, type JsonValue } from "../nodes/json-value.js";
import { isVariable } from "../nodes/listing.js";
import { parseMember, parseValue, type Expected } from "../nodes/parse-value.js";
import { describeVariables, dimensionsOf, type VariableInfo } from "../nodes/variables.js";
import { browse } from "../services/browse.js";
import { readAttribute, readElement, statusOf } from "../services/read.js";
import { itemsOf } from "./merge-structure.js";
import { copyable, structureMaker, undescribed, type StructureMaker } from "./structures.js";

/** One item of a Write request. */
export interface Assignment {
  readonly variable: VariableInfo;
  readonly variant: Variant;
  /** The element that is changed. */
  readonly index?: number;
  /** The members that are changed, if the value is a structure. */
  readonly members?: JsonValue;
  /** Set where the rest of the array or structure is sent too, as it was just read. */
  readonly rewrites?: "array" | "structure";
}

export function describeForWrite(session: OpcuaSession, nodes: readonly PlacedNode[]): Promise<VariableInfo[]> {
  return describeVariables(session, nodes, { values: "all", withRanks: true, withUnits: true });
}

/** `given` is the text of the command line, or a member of the JSON in it. */
export async function assignmentsOf(
  session: OpcuaSession,
  variable: VariableInfo,
  given: string | JsonValue,
  index?: number,
): Promise<Assignment[]> {
  const expected = expectedOf(variable);
  const { label, dataType, currentType } = expected;
  const isStructure = dataType.base === "Structure" || (isAbstract(dataType) && currentType === "Structure");
  const json = !isStructure ? undefined : typeof given === "string" ? parseJsonValue(given) : given;
  if (isStructure && index === undefined && dimensionsOf(variable) === 0) return assignMembers(session, variable, json);
  checkWritable(variable);
  const parse = (isArray: boolean | undefined): Variant =>
    typeof given === "string"
      ? parseValue(given, { ...expected, isArray }, session.namespaces)
      : parseMember(given, { ...expected, isArray }, session.namespaces);
  if (index === undefined && !isStructure) return [{ variable, variant: parse(expected.isArray) }];
  const makerFor = async (sample: unknown): Promise<StructureMaker> => {
    const make = await structureMaker(session, variable.node, (sample ?? null) as ExtensionObject | null);
    if (!make) throw undescribed(label);
    return make;
  };
  if (index === undefined) {
    const [sample] = elementsOf((await readAttribute(session, [variable.node.nodeId], "Value"))[0]) ?? [];
    const make = await makerFor(sample);
    const items = itemsOf(json, label).map((each) => make(each.item, each.label, false));
    return [{ variable, variant: variantOf("ExtensionObject", items) }];
  }

  const { elements, at, isWhole } = await readAround(session, variable, index);
  const element = isStructure
    ? { dataType: "ExtensionObject" as const, value: (await makerFor(elements[at]))(json, `${label}[${index}]`, true) }
    : parse(false);
  if (isAbstract(dataType) && typeof element.dataType === "number" && baseOfVariant(element.dataType) !== currentType) {
    throw notSent(`The elements of ${label} are of type ${currentType ?? dataType.name}, and one alone cannot differ.`);
  }
  const variant = variantOf(element.dataType, elements.with(at, element.value));
  return [{ variable, variant, index, members: json, rewrites: isWhole ? "array" : json && "structure" }];
}

function expectedOf(variable: VariableInfo): Expected {
  const { node, dataType, valueRank, reading, problem = "" } = variable;
  const label = pathText(node);
  if (!dataType)
    throw new LotError("refused", `The type of ${label} could not be read (${problem}). Nothing was sent.`);
  if (dimensionsOf(variable) > 1) {
    throw new LotError("usage", `${label} is a matrix, which cannot be given on the command line.`);
  }
  const isArray = valueRank === -1 ? false : valueRank === 0 || valueRank === 1 ? true : undefined;
  return { label, dataType, isArray, currentType: reading?.wireType };
}

function checkWritable({ node, canWrite }: VariableInfo): void {
  if (canWrite !== false) return;
  throw new LotError("refused", `${pathText(node)} is not writable for this login. Nothing was sent.`, {
    hint: "Allow writing in the PLC's project, or log in as a user who may, with --username.",
  });
}

/** Writes the member variables where there are such, as on Siemens and B&R, and otherwise the whole structure. */
async function assignMembers(
  session: OpcuaSession,
  variable: VariableInfo,
  json: JsonValue | undefined,
): Promise<Assignment[]> {
  const { node } = variable;
  const label = pathText(node);
  const given = membersOf(json, label);
  const { references = [], problem } = (await browse(session, [node.nodeId]))[0] ?? {};
  if (problem !== undefined) {
    throw new LotError("refused", `The members of ${label} could not be read (${problem}). Nothing was sent.`);
  }
  const children = new Map(
    references
      .map((child) => ({ ...child, path: [...node.path, child.name] }))
      .flatMap((child) => (isVariable(child) && !child.isProperty ? [[child.name, child] as const] : [])),
  );
  const assignments: Assignment[] = [];
  for (const member of await describeForWrite(
    session,
    [...given.keys()].flatMap((name) => children.get(name) ?? []),
  )) {
    const value = given.get(member.node.name);
    if (value) assignments.push(...(await assignmentsOf(session, member, value)));
  }
  const other = [...given.keys()].find((name) => !children.has(name));
  if (other === undefined) return assignments;

  const [current] = await readAttribute(session, [node.nodeId], "Value");
  const isRead = !isBad(statusOf(current));
  const make = isRead && (await structureMaker(session, node, current?.value.value as ExtensionObject | null));
  if (!make && children.size > 0) throw unknownMember(label, other, [...children.keys()]);
  if (!make) throw isRead ? undescribed(label) : unread(label, statusOf(current));
  const variant = variantOf("ExtensionObject", make(json, label, true));
  checkWritable(variable);
  return [{ variable, variant, members: json, rewrites: "structure" }];
}

/**
 * The elements to send for one index: that one alone if the server heeds an IndexRange, or else all of them. asyncua
 * ignores the range, and would replace the whole array with the one element.
 */
async function readAround(
  session: OpcuaSession,
  variable: VariableInfo,
  index: number,
): Promise<{ elements: unknown[]; at: number; isWhole: boolean }> {
  const { node } = variable;
  const label = pathText(node);
  if (dimensionsOf(variable) === 0) throw notSent(`${label} is not an array.`, "Leave out --index.");
  const [whole] = await readAttribute(session, [node.nodeId], "Value");
  const elements = elementsOf(whole);
  if (elements && index >= elements.length) {
    throw notSent(
      `${label} has ${counted(elements.length, "element")}, so the index ${index} is past its end.`,
      "--index counts from 0, whatever the array's bounds in the PLC.",
    );
  }
  const ranged = elementsOf(await readElement(session, node.nodeId, index));
  if (ranged?.length === 1) return { elements: ranged, at: 0, isWhole: false };
  if (!elements) throw unread(label, statusOf(whole));
  if (elements.some((element) => typeof element === "string" && element.includes("\ufffd"))) {
    throw new LotError(
      "refused",
      `${label} holds text that is not UTF-8, which writing it back would alter. Nothing was sent.`,
    );
  }
  return { elements, at: index, isWhole: true };
}

/** Undefined if the status is bad. A server may send an array of bytes as one ByteString, which is a list too. */
function elementsOf(result: DataValue | undefined): unknown[] | undefined {
  return isBad(statusOf(result)) ? undefined : Array.from((result?.value.value ?? []) as ArrayLike<unknown>);
}

function unread(label: string, status: string): LotError {
  return new LotError(
    "refused",
    `${label} could not be read (${status}), so the rest of it cannot be kept. Nothing was sent.`,
  );
}

function variantOf(dataType: Variant["dataType"] | "ExtensionObject", value: unknown[] | ExtensionObject): Variant {
  const { Variant, VariantArrayType } = loadClientLibrary();
  return Array.isArray(value)
    ? new Variant({ dataType, arrayType: VariantArrayType.Array, value: value.map(copyable) })
    : new Variant({ dataType, arrayType: VariantArrayType.Scalar, value: copyable(value) });
}
