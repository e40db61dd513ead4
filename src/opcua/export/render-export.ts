// Writes the nodes of a server as NodeSet2 XML, under the server's own namespace indexes.
import type * as Ua from "node-opcua";
import type { StructureDefinition } from "node-opcua-types";
import type { Attribute } from "../client/address-space.js";
import { textOfNodeId } from "../client/nodes/node-id.js";
import {
  element,
  renderNodesetDocument,
  renderXml,
  textElement,
  type Attributes,
  type XmlElement,
} from "../model/output/xml.js";
import { EXPORT_MARK } from "../nodeset/parse-nodeset.js";
import { STANDARD_IDS } from "../nodeset/standard-ids.js";
import { isStandard, type ExportReference } from "./find-nodes.js";

export interface ExportedNode {
  readonly nodeId: string;
  readonly nodeClass: string;
  readonly browseName: Ua.QualifiedName;
  readonly displayName?: Ua.LocalizedText;
  readonly description?: Ua.LocalizedText;
  readonly references: readonly ExportReference[];
  /** As node-opcua decodes them. */
  readonly attributes: Partial<Record<Attribute, unknown>>;
  dataType?: string;
  value?: XmlElement;
  enumItems?: readonly (readonly [number, string])[];
  structure?: StructureDefinition;
}

const ALIASES: ReadonlyMap<string, string> = new Map(
  Object.entries(STANDARD_IDS).flatMap(([name, id]) => (/^(?:Has|Organizes)/.test(name) ? [[id, name]] : [])),
);

/** The numbers of StructureType that mean a union, and those whose `isOptional` means that subtypes are allowed. */
const UNIONS = [2, 4];
const SUBTYPED = [3, 4];

export function renderExport(namespaces: readonly string[], nodes: ReadonlyMap<string, ExportedNode>): string {
  const mark = element(EXPORT_MARK.name, [], { xmlns: "urn:lot", Format: EXPORT_MARK.format });
  const header = [
    element(
      "NamespaceUris",
      namespaces.slice(1).map((uri) => element("Uri", uri)),
    ),
    element(
      "Aliases",
      [...ALIASES].map(([id, name]) => element("Alias", id, { Alias: name })),
    ),
    element("Extensions", [element("Extension", [mark])]),
  ];
  // Types first, each after those that it builds on, for importers that read from top to bottom.
  const ordered = new Set<ExportedNode>();
  const seen = new Set<string>();
  const add = (nodeId: string | undefined): void => {
    const node = nodes.get(nodeId ?? "");
    if (!node || seen.has(node.nodeId)) return;
    seen.add(node.nodeId);
    add(supertypeOf(node));
    for (const { dataType } of node.structure?.fields ?? []) add(textOfNodeId(dataType));
    ordered.add(node);
  };
  for (const pattern of [/^(?:Reference|Data)Type$/, /Type$/, /./])
    for (const { nodeId, nodeClass } of nodes.values()) if (pattern.test(nodeClass)) add(nodeId);
  return renderNodesetDocument(
    header,
    Array.from(ordered, (node) => renderXml(nodeElement(node, nodes), "  ")),
  );
}

function nodeElement(node: ExportedNode, nodes: ReadonlyMap<string, ExportedNode>): XmlElement {
  const { nodeId, nodeClass, browseName, attributes } = node;
  const isKnown = (id: string): boolean => isStandard(id) || nodes.has(id);
  const known = node.references.filter((each) => isKnown(each.nodeId) || each.type === STANDARD_IDS.HasTypeDefinition);
  const parent = known.find(({ isForward }) => !isForward);
  // A reference within the file is written at its source, and at its target only if it comes from the parent.
  const references = known.filter((each) => each.isForward || each === parent || isStandard(each.nodeId));
  const { AccessLevel, UserAccessLevel = AccessLevel } = attributes as Partial<Record<string, number>>;
  const name = `${browseName.namespaceIndex}:${browseName.name ?? ""}`.replace(/^0:(?!.*:)/s, "");
  const content = [
    textElement("DisplayName", node.displayName),
    textElement("Description", node.description),
    element(
      "References",
      references.map(({ type, nodeId: other, isForward }) =>
        element("Reference", other, { ReferenceType: ALIASES.get(type) ?? type, IsForward: isForward && undefined }),
      ),
    ),
    textElement("InverseName", attributes.InverseName as Ua.LocalizedText | undefined),
    definitionElement(node, name, nodes),
    node.value,
  ];
  return element(`UA${nodeClass}`, content, {
    NodeId: nodeId,
    BrowseName: name,
    ParentNodeId: nodeClass.endsWith("Type") ? undefined : parent?.nodeId,
    IsAbstract: attributes.IsAbstract === true || undefined,
    Symmetric: attributes.Symmetric === true || undefined,
    ...shapeAttributes(node.dataType, attributes.ValueRank as number | undefined, attributes.ArrayDimensions),
    // Readers disagree on what a missing UserAccessLevel means, so both are written.
    AccessLevel: AccessLevel ?? UserAccessLevel,
    UserAccessLevel,
  });
}

function definitionElement(
  node: ExportedNode,
  name: string,
  nodes: ReadonlyMap<string, ExportedNode>,
): XmlElement | undefined {
  const { enumItems, structure } = node;
  if (enumItems?.length)
    return element(
      "Definition",
      enumItems.map(([Value, Name]) => element("Field", [], { Name, Value })),
      { Name: name },
    );
  if (!structure) return undefined;
  // A server lists the inherited fields too, and a NodeSet does not.
  const inherited = new Set(nodes.get(supertypeOf(node) ?? "")?.structure?.fields?.map((field) => field.name));
  const fields = (structure.fields ?? []).filter((field) => !inherited.has(field.name));
  const optional = SUBTYPED.includes(structure.structureType) ? "AllowSubTypes" : "IsOptional";
  return element(
    "Definition",
    fields.map((field) =>
      element("Field", [textElement("Description", field.description)], {
        Name: field.name ?? "",
        ...shapeAttributes(textOfNodeId(field.dataType), field.valueRank, field.arrayDimensions),
        [optional]: field.isOptional || undefined,
      }),
    ),
    { Name: name, IsUnion: UNIONS.includes(structure.structureType) || undefined },
  );
}

function shapeAttributes(dataType: string | undefined, valueRank = -1, dimensions: unknown): Attributes {
  return {
    DataType: dataType,
    ValueRank: valueRank === -1 ? undefined : valueRank,
    ArrayDimensions: (valueRank > 0 && Array.from((dimensions ?? []) as ArrayLike<number>).join(",")) || undefined,
  };
}

function supertypeOf({ references }: ExportedNode): string | undefined {
  return references.find(({ type, isForward }) => type === STANDARD_IDS.HasSubtype && !isForward)?.nodeId;
}
