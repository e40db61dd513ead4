// Links the records of loaded nodesets into a graph of nodes. Each compile gets a new graph, since it attaches the
// model's nodes to it.
import type * as Ua from "node-opcua";
import { LotError } from "../../../base/errors.js";
import { displayPath } from "../../../workspace/display-path.js";
import { wholeOfHalves } from "../../built-in-types.js";
import { loadFullLibrary } from "../../library.js";
import type { ModellingRule } from "../document/document.js";
import {
  builtInOf,
  isStandardSubtype,
  isSubtypeOf,
  isType,
  makeNode,
  nameKey,
  UA_URI,
  type NodeClass,
  type Scalar,
  type UaNode,
  type UaNodeId,
  type UaText,
  type UaValue,
} from "../graph/graph.js";
import { localizedTextOf, renderFloat } from "../graph/value.js";
import type { NodesetFile } from "../../nodeset/nodeset-file.js";

interface Loaded {
  readonly node: UaNode;
  readonly record: Ua.NodesetNodeRecord;
  readonly file: NodesetFile;
}

type Link = readonly [source: UaNode, type: UaNode, target: UaNode];
type Finder = (file: NodesetFile, id: Ua.NodeId | null | undefined) => UaNode | undefined;

export function graphOfNodesets(files: readonly NodesetFile[]): UaNode[] {
  const loaded = files.flatMap((file) => file.records.map((record) => ({ node: nodeOf(file, record), record, file })));
  const keyOf = (id: UaNodeId): string => `${id.identifier} ${id.uri}`;
  const byId = new Map(loaded.map(({ node, file, record }) => [keyOf(idOf(file, record.nodeId)), node]));
  const find: Finder = (file, id) => (id ? byId.get(keyOf(idOf(file, id))) : undefined);

  const links: Link[] = [];
  for (const { node, record, file } of loaded) {
    for (const { referenceType, nodeId, isForward } of record.references) {
      const [type, other] = [find(file, referenceType), find(file, nodeId)];
      if (!type || !other) continue;
      const [source, target] = isForward ? [node, other] : [other, node];
      if (type.id?.uri !== UA_URI || type.name.text !== "HasSubtype") links.push([source, type, target]);
      else if (!isSubtypeOf(source, target)) target.supertype = source;
      else
        throw new LotError("input", `In ${displayPath(file.path)}, the type ${target.name.text} is its own supertype.`);
    }
  }
  // A node that a folder organizes belongs to the parent of which it is a component, if it has one.
  for (const each of links) if (isStandardSubtype(each[1], "Aggregates")) linkChild(each);
  for (const each of links) if (!isStandardSubtype(each[1], "Aggregates")) linkOther(each);
  for (const each of loaded) fillIn(each, find);
  return loaded.map(({ node }) => node);
}

function idOf(file: NodesetFile, id: Ua.NodeId): UaNodeId {
  const identifier = typeof id.value === "number" ? `i=${id.value}` : id.toString().replace(/^ns=\d+;/, "");
  return { uri: file.namespaceUris[id.namespace] ?? UA_URI, identifier };
}

function nodeOf(file: NodesetFile, record: Ua.NodesetNodeRecord): UaNode {
  const { nodeClass, browseName, accessLevel, userAccessLevel } = record;
  const name = { uri: file.namespaceUris[browseName.namespaceIndex] ?? UA_URI, text: browseName.name ?? "" };
  return makeNode(NODE_CLASSES[nodeClass] ?? "View", name, {
    isOwn: false,
    id: idOf(file, record.nodeId),
    displayName: localizedTextOf(record.displayName),
    description: localizedTextOf(record.description),
    isAbstract: record.isAbstract,
    isSymmetric: record.symmetric,
    valueRank: record.valueRank,
    arrayDimensions: record.arrayDimensions ?? undefined,
    accessLevel: accessLevel ? Number(accessLevel) : undefined,
    userAccessLevel: userAccessLevel ? Number(userAccessLevel) : undefined,
    minimumSamplingInterval: record.minimumSamplingInterval,
    historizing: record.historizing,
    eventNotifier: record.eventNotifier,
  });
}

const NODE_CLASSES: Readonly<Record<number, NodeClass>> = {
  1: "Object",
  2: "Variable",
  4: "Method",
  8: "ObjectType",
  16: "VariableType",
  32: "ReferenceType",
  64: "DataType",
};

function linkChild([parent, via, node]: Link): void {
  parent.children.set(nameKey(node.name), { node, via });
  if (node.parent || isType(node)) return;
  for (let above: UaNode | undefined = parent; above; above = above.parent) if (above === node) return;
  node.parent = parent;
}

function linkOther(link: Link): void {
  const [source, type, target] = link;
  if (isStandardSubtype(type, "Organizes")) linkChild(link);
  else if (isStandardSubtype(type, "HasTypeDefinition")) source.typeDefinition = target;
  else if (isStandardSubtype(type, "HasModellingRule")) {
    if (/^(Mandatory|Optional)(Placeholder)?$/.test(target.name.text))
      source.modellingRule = target.name.text as ModellingRule;
  } else if (!source.references.some((each) => each.type === type && each.target === target)) {
    source.references.push({ type, target });
  }
}

function fillIn({ node, record, file }: Loaded, find: Finder): void {
  if (node.nodeClass === "Variable" || node.nodeClass === "VariableType") {
    const { resolveNodeId, DataTypeIds } = loadFullLibrary();
    node.dataType = find(file, record.dataType) ?? find(file, resolveNodeId(DataTypeIds.BaseDataType));
    if (node.modellingRule !== undefined || node.parent?.nodeClass === "Method")
      node.value = valueOf(record.value, file, find);
  }
  const fields = record.definition?.fields ?? [];
  if (fields.length === 0) return;
  if (builtInOf(node) === "Enumeration") {
    node.enumItems = fields.map(({ name, value }, index) => ({ name: name ?? "", value: value ?? index }));
  } else
    node.fields = fields.map(({ name, dataType, valueRank, isOptional }) => ({
      name: name ?? "",
      dataType: find(file, dataType),
      valueRank,
      isOptional,
    }));
}

/** The value that a declaration hands to its instances. A structure other than the four standard ones is not handed on. */
function valueOf(variant: Ua.VariantOptions | undefined, file: NodesetFile, find: Finder): UaValue | undefined {
  const { DataType, VariantArrayType } = loadFullLibrary();
  const raw: unknown = variant?.value;
  if (typeof variant?.dataType !== "number" || raw === null || raw === undefined) return undefined;
  if (variant.arrayType === VariantArrayType.Matrix) return undefined;
  const type = DataType[variant.dataType];
  const isArray = variant.arrayType === VariantArrayType.Array;
  const items = (isArray ? [...(raw as Iterable<unknown>)] : [raw]).map((item) => scalarOf(type, item, file, find));
  return items.every((item) => item !== undefined) ? { type, isArray, items } : undefined;
}

function scalarOf(type: string, raw: unknown, file: NodesetFile, find: Finder): Scalar | undefined {
  const ua = loadFullLibrary();
  const text = (each: Ua.LocalizedTextOptions): UaText => ({ text: each.text ?? "", locale: each.locale ?? undefined });
  if (raw === null || raw === undefined) return undefined;
  if (type === "LocalizedText") return { kind: "text", text: text(raw) };
  if (type === "QualifiedName") {
    const { namespaceIndex, name } = raw as { namespaceIndex: number; name: string | null };
    return { kind: "name", name: { uri: file.namespaceUris[namespaceIndex] ?? UA_URI, text: name ?? "" } };
  }
  if (type.endsWith("Int64")) return { kind: "plain", text: String(wholeOfHalves(type, raw)) };
  if (typeof raw === "number") return Number.isNaN(raw) ? undefined : { kind: "plain", text: renderFloat(raw) };
  if (typeof raw === "boolean" || (typeof raw === "string" && type !== "XmlElement"))
    return { kind: "plain", text: String(raw) };
  if (raw instanceof ua.NodeId) return { kind: "nodeId", id: idOf(file, raw) };
  if (raw instanceof ua.Range) return { kind: "range", low: raw.low, high: raw.high };
  if (typeof raw === "object" && "unitId" in raw) {
    const { namespaceUri, unitId, displayName, description } = raw as ReturnType<typeof ua.makeEUInformation>;
    return {
      kind: "unit",
      namespaceUri: namespaceUri ?? "",
      unitId,
      symbol: text(displayName),
      description: text(description),
    };
  }
  if (raw instanceof ua.EnumValueType) {
    const { value, displayName, description } = raw;
    return {
      kind: "enumValue",
      item: { name: displayName.text ?? "", value: (value[1] ?? 0) | 0, description: text(description) },
    };
  }
  if (raw instanceof ua.Argument) {
    const { name, dataType, valueRank, arrayDimensions, description } = raw;
    const shape = { dataType: find(file, dataType), valueRank, arrayDimensions: arrayDimensions ?? undefined };
    return { kind: "argument", argument: { name: name ?? "", ...shape, description: text(description) } };
  }
  return undefined;
}
