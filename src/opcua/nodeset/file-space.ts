// Answers Browse and Read from a NodeSet in memory, as its server would. It starts no server.
import type * as Ua from "node-opcua";
import { displayPath } from "../../workspace/display-path.js";
import { halvesOf } from "../built-in-types.js";
import type { Attribute, BrowseReference, FileSpace } from "../client/address-space.js";
import { OBJECTS, SERVER, toNodeId } from "../client/nodes/node-id.js";
import { loadClientLibrary } from "../library.js";
import { idIn, isSubtypeOf, linkNodes, targetOf, type Link, type LinkedNode } from "./link-nodes.js";
import type { Nodeset } from "./load-nodeset.js";
import { valueOfNode } from "./node-value.js";
import { variantOf } from "./parse-variant.js";
import { STANDARD_IDS } from "./standard-ids.js";

export function spaceOfNodeset(nodeset: Nodeset): FileSpace {
  const { nodes } = linkNodes(nodeset);
  const { DataValue, StatusCodes } = loadClientLibrary();
  return {
    name: displayPath(nodeset.file.path),
    namespaces: nodeset.namespaces,
    hasGuessedIndexes: nodeset.hasGuessedIndexes,
    browse(nodeId, referenceType, isInverse) {
      const node = nodes.get(nodeId);
      if (!node) return { references: [], problem: "BadNodeIdUnknown" };
      const references = new Map<string, BrowseReference>();
      for (const link of isInverse ? node.inverse : node.forward) {
        if (!isSubtypeOf(link.type, referenceType) || isUnusedFolder(link)) continue;
        const other = isInverse ? link.source : link.target;
        references.set(`${link.type.nodeId} ${other.nodeId}`, referenceTo(other, link.type));
      }
      return { references: [...references.values()] };
    },
    read(nodeId, attribute) {
      const node = nodes.get(nodeId);
      const answer = node ? attributeOf(node, attribute, nodes) : "BadNodeIdUnknown";
      const fields = typeof answer === "string" ? { statusCode: StatusCodes[answer] } : { value: variantOf(answer) };
      return Object.assign(new DataValue(), fields);
    },
  };
}

function referenceTo(node: LinkedNode, type: LinkedNode): BrowseReference {
  return {
    nodeId: node.nodeId,
    name: node.record.browseName.name ?? node.nodeId,
    nodeClass: node.nodeClass,
    typeDefinition: targetOf(node, STANDARD_IDS.HasTypeDefinition)?.nodeId,
    referenceType: type.nodeId,
    isProperty: type.nodeId === STANDARD_IDS.HasProperty,
  };
}

/** The standard nodeset puts `Aliases` and `Locations` under `Objects`, which few servers have. */
function isUnusedFolder({ source, target }: Link): boolean {
  if (source.nodeId !== OBJECTS || target.nodeId === SERVER) return false;
  const below = new Set([target]);
  for (const node of below) {
    if (node.nodeId.startsWith("ns=")) return false;
    for (const link of node.forward)
      if (isSubtypeOf(link.type, STANDARD_IDS.HierarchicalReferences)) below.add(link.target);
  }
  return true;
}

function attributeOf(
  node: LinkedNode,
  attribute: Attribute,
  nodes: ReadonlyMap<string, LinkedNode>,
): Ua.VariantOptions | "BadAttributeIdInvalid" | "BadNotReadable" {
  const { DataType } = loadClientLibrary();
  // TIA Portal writes no UserAccessLevel, and does not mean the schema's default of read-only by that.
  const {
    nodeClass,
    browseName,
    description,
    definition,
    accessLevel = "1",
    userAccessLevel = accessLevel,
  } = node.record;
  const access = Number(accessLevel) & Number(userAccessLevel);
  if (attribute === "NodeClass") return { dataType: DataType.Int32, value: nodeClass };
  if (attribute === "BrowseName") return { dataType: DataType.QualifiedName, value: browseName };
  if (attribute === "Description") return { dataType: DataType.LocalizedText, value: { text: description } };
  if (attribute === "DataTypeDefinition" && definition) {
    const fields = definition.fields.map(({ name, value }, index) => ({
      name,
      value: halvesOf(BigInt(Math.trunc(value ?? index))),
    }));
    return { dataType: DataType.ExtensionObject, value: { fields } };
  }
  if (!node.nodeClass.startsWith("Variable")) return "BadAttributeIdInvalid";
  switch (attribute) {
    case "DataType": {
      const { dataType } = node.record;
      return {
        dataType: DataType.NodeId,
        value: toNodeId(dataType ? idIn(node, dataType) : STANDARD_IDS.BaseDataType),
      };
    }
    case "ValueRank":
      return { dataType: DataType.Int32, value: node.record.valueRank ?? -1 };
    case "UserAccessLevel":
      return { dataType: DataType.Byte, value: access };
    case "Value":
      return access & 1 ? (valueOfNode(node, nodes) ?? {}) : "BadNotReadable";
    default:
      return "BadAttributeIdInvalid";
  }
}
