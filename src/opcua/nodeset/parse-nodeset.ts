// Reads NodeSet2 XML into the records that node-opcua's loader takes. Its own reader accepts XML that is not well
// formed, and loses values: matrices, infinities, and lists of several types.
import type * as Ua from "node-opcua";
import { LotError } from "../../base/errors.js";
import { LIMITS } from "../../base/limits.js";
import { counted, someOf } from "../../base/text.js";
import { parseNodeId } from "../../language/literals/node-id.js";
import { childNamed, childrenNamed, readXml, XmlError, type XmlNode } from "../../source/data/xml-reader.js";
import { spellNodeId, textOfNodeId, toNodeId } from "../client/nodes/node-id.js";
import { loadClientLibrary } from "../library.js";
import { UA_URI } from "../model/graph/graph.js";
import { InvalidValue, isTrue, parseVariant, type ValueSource } from "./parse-variant.js";
import { STANDARD_IDS } from "./standard-ids.js";

export interface ParsedNodeset {
  /** The file's namespace table, to which the indexes in its records refer. */
  readonly namespaceUris: readonly string[];
  /** Those that it declares. */
  readonly models: readonly Ua.NodesetModelRecord[];
  readonly records: readonly Ua.NodesetNodeRecord[];
  /** Whether `lot opcua export` wrote it. */
  readonly isExport?: boolean;
  readonly warnings?: readonly string[];
}

/** The element in `<Extensions>` that marks a file as an export. */
export const EXPORT_MARK = { name: "LotServerExport", format: 1 } as const;

const NODE_NAME = "UA(Object|Variable|Method|ObjectType|VariableType|DataType|ReferenceType|View)";
const NODE_ELEMENT = new RegExp(`^${NODE_NAME}$`);

/** Errors call the file `name`. */
export function parseNodeset(text: string, name: string): ParsedNodeset {
  const refusal = (reason: string, hint?: string): LotError =>
    new LotError("input", `${name} is not a NodeSet2 file: ${reason}`, { hint });
  if (!/<(?:[\w.-]{1,50}:)?UANodeSet[\s>]/.test(text))
    throw refusal(
      "it has no <UANodeSet> element.",
      "Export the OPC UA server interface from the PLC's engineering tool.",
    );
  if (!/<\/(?:[\w.-]{1,50}:)?UANodeSet\s*>/.test(text))
    throw refusal("it ends before </UANodeSet>.", "It was cut short. Export it or copy it again.");
  const reader = new NodesetReader(text.trimStart(), name);
  try {
    return reader.read();
  } catch (error) {
    if (!(error instanceof XmlError)) throw error;
    const total = text.match(new RegExp(`<${NODE_NAME}\\s`, "g"))?.length ?? 0;
    const share =
      reader.records.length < total ? `only ${reader.records.length} of its ${total} nodes can be read; ` : "";
    throw refusal(share + error.message);
  }
}

class NodesetReader implements ValueSource {
  readonly text: string;
  readonly records: Ua.NodesetNodeRecord[] = [];
  readonly #name: string;
  readonly #models: Ua.NodesetModelRecord[] = [];
  /** By alias or text. */
  readonly #ids = new Map<string, Ua.NodeId>();
  readonly #invalidValues: string[] = [];
  #uris = [UA_URI];
  #isExport = false;
  #highestIndex = 0;

  constructor(text: string, name: string) {
    this.text = text;
    this.#name = name;
  }

  read(): ParsedNodeset {
    let elementCount = 0;
    readXml(this.text, 1, (element) => {
      this.#checkLimit((elementCount += elementCountOf(element)), LIMITS.nodesetElements, "element");
      const nodeClass = NODE_ELEMENT.exec(element.name)?.[1] as keyof typeof Ua.NodeClass | undefined;
      if (nodeClass === undefined) this.#readHeader(element);
      else this.#checkLimit(this.records.push(this.#recordOf(element, nodeClass)), LIMITS.nodesetNodes, "node");
    });
    // Some tools list the standard namespace too, and count it as 0.
    const isShifted = this.#uris[1] === UA_URI && this.#highestIndex < this.#uris.length - 1;
    const namespaceUris = this.#uris.slice(isShifted ? 1 : 0);
    if (this.#highestIndex >= namespaceUris.length)
      throw new XmlError(`it uses ns=${this.#highestIndex}, which its <NamespaceUris> does not list.`);
    const invalid = this.#invalidValues;
    const warnings =
      invalid.length === 0
        ? []
        : [`${this.#name} has ${counted(invalid.length, "value")} that cannot be read, on line ${someOf(invalid)}.`];
    return { namespaceUris, models: this.#models, records: this.records, isExport: this.#isExport, warnings };
  }

  /** An alias wins over a standard name. Undefined for a node on another server, and for text that is no NodeId. */
  readonly idOf = (written: string): Ua.NodeId | undefined => {
    // A string identifier may end in a space, so only the layout of the file is trimmed.
    const text = /^(?:nsu?=[^;]*;)?s=[^\t\n]*$/.test(written) ? written : written.trim();
    const known = this.#ids.get(text);
    if (known) return known;
    const parsed = parseNodeId(text);
    const spelled = parsed ? spellNodeId(parsed, this.#uris) : standardIdNamed(text);
    if (spelled === undefined) return undefined;
    const id = toNodeId(spelled);
    this.#highestIndex = Math.max(this.#highestIndex, id.namespace);
    this.#ids.set(text, id);
    return id;
  };

  #checkLimit(count: number, limit: number, what: string): void {
    if (count <= limit) return;
    throw new LotError("input", `${this.#name} has more than the limit of ${counted(limit, what)}.`, {
      hint: "Export a part of the server.",
    });
  }

  #readHeader(element: XmlNode): void {
    if (element.name === "NamespaceUris")
      this.#uris = [UA_URI, ...childrenNamed(element, "Uri").map(({ text }) => text.trim())];
    if (element.name === "NamespaceUris" || element.name === "Models")
      this.#checkLimit(elementCountOf(element) - 1, LIMITS.nodesetNamespaces, "namespace");
    for (const { attributes, text } of childrenNamed(element, "Alias")) {
      const id = this.idOf(text);
      if (id) this.#ids.set(attributes.Alias ?? "", id);
    }
    for (const model of childrenNamed(element, "Model"))
      this.#models.push({ ...editionOf(model), requiredModels: childrenNamed(model, "RequiredModel").map(editionOf) });
    for (const extension of childrenNamed(element, "Extension")) {
      const format = childNamed(extension, EXPORT_MARK.name)?.attributes.Format;
      if (format === undefined) continue;
      if (Number(format) !== EXPORT_MARK.format)
        throw new LotError("input", `${this.#name} is an export of format ${format}, which this lot cannot read.`, {
          hint: "Update lot.",
        });
      this.#isExport = true;
    }
  }

  #recordOf(element: XmlNode, nodeClass: keyof typeof Ua.NodeClass): Ua.NodesetNodeRecord {
    const { attributes } = element;
    const { NodeClass, QualifiedName } = loadClientLibrary();
    const [, index = "0", name = ""] = /^(?:(\d+):)?(.*)$/s.exec(attributes.BrowseName ?? "") ?? [];
    const isVariable = nodeClass.startsWith("Variable");
    const definition = childNamed(element, "Definition");
    const references = this.#referencesOf(element);
    return {
      kind: "node",
      nodeClass: NodeClass[nodeClass],
      nodeId: this.#requireId(element, attributes.NodeId),
      browseName: new QualifiedName({ namespaceIndex: Number(index) < this.#uris.length ? Number(index) : 0, name }),
      displayName: childNamed(element, "DisplayName")?.text,
      description: childNamed(element, "Description")?.text,
      // TwinCAT gives a type a HasTypeDefinition that points at its own instance.
      references: nodeClass.endsWith("Type") ? references.filter((each) => !isTypeDefinition(each)) : references,
      parentNodeId: this.idOf(attributes.ParentNodeId ?? ""),
      isAbstract: isTrue(attributes.IsAbstract),
      eventNotifier: numberIn(element, "EventNotifier") ?? 0,
      ...(isVariable && {
        ...this.#shapeOf(element),
        accessLevel: numberIn(element, "AccessLevel")?.toString(),
        userAccessLevel: numberIn(element, "UserAccessLevel")?.toString(),
        minimumSamplingInterval: numberIn(element, "MinimumSamplingInterval") ?? 0,
        historizing: isTrue(attributes.Historizing),
        value: this.#valueOf(childNamed(element, "Value")),
      }),
      ...(nodeClass === "Method" && { methodDeclarationId: this.idOf(attributes.MethodDeclarationId ?? "") }),
      ...(nodeClass === "ReferenceType" && {
        inverseName: childNamed(element, "InverseName")?.text,
        symmetric: isTrue(attributes.Symmetric),
      }),
      ...(definition && { definition: this.#definitionOf(definition) }),
    };
  }

  #referencesOf(node: XmlNode): Ua.NodesetReferenceRecord[] {
    return childrenNamed(childNamed(node, "References"), "Reference")
      .filter(({ text }) => !/^\s*(?:svr=|$)/.test(text))
      .map((element) => ({
        isForward: isTrue(element.attributes.IsForward ?? "true"),
        referenceType: this.#requireId(element, element.attributes.ReferenceType),
        nodeId: this.#requireId(element, element.text),
      }));
  }

  #shapeOf(element: XmlNode): { dataType: Ua.NodeId; valueRank: number; arrayDimensions: number[] | null } {
    const { DataType, ArrayDimensions } = element.attributes;
    const valueRank = numberIn(element, "ValueRank") ?? -1;
    if (valueRank > LIMITS.nesting) throw new XmlError(`line ${element.line}: the ValueRank is too large.`);
    const lengths = valueRank > 0 && ArrayDimensions ? ArrayDimensions.split(",").map(Number) : [];
    return {
      dataType: this.#requireId(element, DataType || STANDARD_IDS.BaseDataType),
      valueRank,
      arrayDimensions: lengths.length > 0 && lengths.every((length) => length >= 0) ? lengths : null,
    };
  }

  #definitionOf(definition: XmlNode): Ua.NodesetDataTypeDefinitionRecord {
    const { Name, SymbolicName, IsUnion, IsOptionSet } = definition.attributes;
    const fields = childrenNamed(definition, "Field").map((field) => ({
      name: field.attributes.Name ?? "",
      ...this.#shapeOf(field),
      value: numberIn(field, "Value"),
      description: childNamed(field, "Description")?.text,
      isOptional: isTrue(field.attributes.IsOptional),
      allowSubTypes: isTrue(field.attributes.AllowSubTypes),
    }));
    return { name: SymbolicName ?? Name, isUnion: isTrue(IsUnion), isOptionSet: isTrue(IsOptionSet), fields };
  }

  #valueOf(element: XmlNode | undefined): Ua.VariantOptions | undefined {
    try {
      return parseVariant(element?.children[0], this);
    } catch (error) {
      if (!(error instanceof InvalidValue)) throw error;
      this.#invalidValues.push(String(element?.line));
      return undefined;
    }
  }

  #requireId({ line }: XmlNode, text = ""): Ua.NodeId {
    const id = this.idOf(text);
    if (!id) throw new XmlError(`line ${line}: \`${text.slice(0, 100)}\` is neither a NodeId nor an alias.`);
    return id;
  }
}

function elementCountOf({ children }: XmlNode): number {
  return children.reduce((count, child) => count + elementCountOf(child), 1);
}

function isTypeDefinition({ isForward, referenceType }: Ua.NodesetReferenceRecord): boolean {
  return isForward && textOfNodeId(referenceType) === STANDARD_IDS.HasTypeDefinition;
}

/** For a file that uses a standard type's name without declaring the alias. */
function standardIdNamed(name: string): string | undefined {
  const { ReferenceTypeIds, DataTypeIds } = loadClientLibrary();
  const id: unknown = Reflect.get(ReferenceTypeIds, name) ?? Reflect.get(DataTypeIds, name);
  return typeof id === "number" ? `i=${id}` : undefined;
}

function numberIn({ attributes, line }: XmlNode, name: string): number | undefined {
  const text = attributes[name];
  if (text && !Number.isFinite(Number(text))) throw new XmlError(`line ${line}: its ${name} is not a number.`);
  return text ? Number(text) : undefined;
}

function editionOf({ attributes }: XmlNode): Ua.RequiredModel {
  const { ModelUri = "", Version = "", PublicationDate = "" } = attributes;
  return { modelUri: ModelUri, version: Version, publicationDate: new Date(PublicationDate) };
}
