// The value of a variable in a NodeSet, as a server would send it: with the server's namespace indexes, and with its
// structures read by their definitions.
import type * as Ua from "node-opcua";
import { parseNodeId } from "../../language/literals/node-id.js";
import { childNamed, readXml, XmlError, type XmlNode } from "../../source/data/xml-reader.js";
import { BASE_TYPES } from "../built-in-types.js";
import { spellNodeId, toNodeId } from "../client/nodes/node-id.js";
import { loadClientLibrary, loadLoaderModule } from "../library.js";
import { idIn, isSubtypeOf, type LinkedNode } from "./link-nodes.js";
import { InvalidValue, parseItems, parseOne, variantOf, type ValueSource } from "./parse-variant.js";
import { STANDARD_IDS } from "./standard-ids.js";

type Nodes = ReadonlyMap<string, LinkedNode>;

export function valueOfNode(
  node: LinkedNode,
  nodes: Nodes,
  variant = node.record.value,
): Ua.VariantOptions | undefined {
  const ua = loadClientLibrary();
  const { NodeId, QualifiedName, ExtensionObject } = ua.DataType;
  if (![NodeId, QualifiedName, ExtensionObject].some((type) => type === variant?.dataType)) return variant;
  const { XmlExtensionObjectFragment } = loadLoaderModule("nodeset_record") as typeof Ua;
  const translate = (item: unknown): unknown => {
    if (item instanceof ua.NodeId) return toNodeId(idIn(node, item));
    if (item instanceof ua.QualifiedName)
      return new ua.QualifiedName({ name: item.name, namespaceIndex: node.indexes[item.namespaceIndex] });
    if (item instanceof ua.Argument)
      return Object.assign(new ua.Argument(item), { dataType: translate(item.dataType) });
    return item instanceof XmlExtensionObjectFragment ? (decodeStructure(item, node, nodes) ?? item) : item;
  };
  const value: unknown = variant?.value;
  return { ...variant, value: Array.isArray(value) ? value.map(translate) : translate(value) };
}

/** The fields by name. Undefined if the definition is missing, or the XML does not fit it. */
function decodeStructure(
  { typeId, bodyXML: text }: Ua.XmlExtensionObjectFragment,
  owner: LinkedNode,
  nodes: Nodes,
): Map<string, Ua.Variant> | undefined {
  const source: ValueSource = {
    text,
    idOf(written) {
      const parsed = parseNodeId(written.trim());
      const spelled = parsed && spellNodeId(parsed, []);
      return spelled === undefined ? undefined : toNodeId(spelled);
    },
  };
  const typeIn = (node: LinkedNode, id: Ua.NodeId | null | undefined): LinkedNode | undefined =>
    nodes.get(id ? idIn(node, id) : STANDARD_IDS.BaseDataType);

  // A field that is left out is null, so many empty items of a wide type would expand without bound.
  let fieldsLeft = text.length + 100;

  function fieldsOf(element: XmlNode, type: LinkedNode | undefined): Map<string, Ua.Variant> {
    if (!type?.record.definition) throw new InvalidValue();
    const fields = type.supertype?.record.definition
      ? fieldsOf(element, type.supertype)
      : new Map<string, Ua.Variant>();
    if ((fieldsLeft -= type.record.definition.fields.length) < 0) throw new InvalidValue();
    const children = new Map(element.children.map((child) => [child.name, child]));
    for (const { name, dataType, valueRank = -1, isOptional } of type.record.definition.fields) {
      const child = children.get(name ?? "");
      if (!child && (isOptional || type.record.definition.isUnion)) continue;
      fields.set(name ?? "", variantOf(child && fieldOf(child, typeIn(type, dataType), valueRank >= 0)));
    }
    return fields;
  }

  function fieldOf(element: XmlNode, type: LinkedNode | undefined, isArray: boolean): Ua.VariantOptions | undefined {
    const { DataType, VariantArrayType } = loadClientLibrary();
    if (
      type?.nodeId !== STANDARD_IDS.Structure &&
      isSubtypeOf(type, STANDARD_IDS.Structure) &&
      !childNamed(element, "TypeId")
    ) {
      const value = isArray ? element.children.map((item) => fieldsOf(item, type)) : fieldsOf(element, type);
      return { dataType: DataType.ExtensionObject, arrayType: VariantArrayType[isArray ? "Array" : "Scalar"], value };
    }
    const wireType = wireTypeOf(type);
    const variant = isArray ? parseItems(wireType, element.children, source) : parseOne(wireType, element, source);
    return variant && valueOfNode(owner, nodes, variant);
  }

  const encoding = typeIn(owner, typeId);
  const type = encoding?.inverse.find((link) => link.type.nodeId === STANDARD_IDS.HasEncoding)?.source;
  let fields: Map<string, Ua.Variant> | undefined;
  try {
    readXml(text, 0, (body) => (fields = fieldsOf(body, type ?? typeIn(owner, owner.record.dataType))));
  } catch (error) {
    if (!(error instanceof InvalidValue || error instanceof XmlError)) throw error;
  }
  return fields;
}

/** The name of the element that holds a value of this type. */
function wireTypeOf(type: LinkedNode | undefined): string {
  if (!type) throw new InvalidValue();
  const base = /^i=\d+$/.test(type.nodeId) ? BASE_TYPES[Number(type.nodeId.slice(2)) - 1] : undefined;
  if (base === undefined) return wireTypeOf(type.supertype);
  if (base === "Enumeration") return "Int32";
  if (base === "Structure") return "ExtensionObject";
  return /^(?:BaseDataType|Number|U?Integer)$/.test(base) ? "Variant" : base;
}
