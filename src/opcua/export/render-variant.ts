// A value from a server in the XML encoding of OPC UA, exactly.
import type * as Ua from "node-opcua";
import type * as Factory from "node-opcua-factory";
import { wholeOfHalves } from "../built-in-types.js";
import { textOfNodeId } from "../client/nodes/node-id.js";
import { shortestFloat, wireTypeOfField } from "../client/nodes/values.js";
import { loadClientLibrary } from "../library.js";
import { renderFloat } from "../model/graph/value.js";
import { element, uax, type XmlElement } from "../model/output/xml.js";
import { STANDARD_STRUCTURES } from "../nodeset/parse-variant.js";

/** The standard's spelling of any later time. */
const LATEST_TIME = Date.parse("9999-12-31T23:59:59Z");

class NotPlain extends Error {}

/** The `<Value>` element. Undefined for a DataValue, a DiagnosticInfo and any structure but the standard ones. */
export function variantElement(variant: Ua.Variant): XmlElement | undefined {
  try {
    return element("Value", [typedElement(variant)]);
  } catch (error) {
    if (error instanceof NotPlain) return undefined;
    throw error;
  }
}

function typedElement({ dataType, arrayType, dimensions, value }: Ua.Variant): XmlElement | undefined {
  const { DataType, VariantArrayType } = loadClientLibrary();
  const type = DataType[dataType];
  if (dataType === DataType.Null) return undefined;
  if (arrayType === VariantArrayType.Scalar) return uax(type, contentOf(type, value));
  const items = itemsOf(type, value);
  if (!dimensions || dimensions.length < 2 || items.length === 0) return uax(`ListOf${type}`, items);
  return uax("Matrix", [uax("Dimensions", itemsOf("Int32", dimensions)), uax("Elements", items)]);
}

function itemsOf(type: string, list: unknown): XmlElement[] {
  return Array.from((list ?? []) as ArrayLike<unknown>, (item) =>
    item === null && type === "String"
      ? element("uax:String", [], { "xsi:nil": true, "xmlns:xsi": "http://www.w3.org/2001/XMLSchema-instance" })
      : uax(type, contentOf(type, item)),
  );
}

function contentOf(type: string, value: unknown): XmlElement["content"] {
  if (value === null || value === undefined) return [];
  if (typeof value === "number")
    return Object.is(value, -0) ? "-0" : renderFloat(type === "Float" ? shortestFloat(value) : value);
  if (typeof value === "boolean") return String(value);
  if (typeof value === "string") return type === "Guid" ? [uax("String", value)] : value;
  return contentOfObject(type, value);
}

function contentOfObject(type: string, value: unknown): XmlElement["content"] {
  switch (type) {
    case "Int64":
    case "UInt64":
      return String(wholeOfHalves(type, value));
    case "DateTime":
      return new Date(Math.min((value as Date).getTime() || 0, LATEST_TIME)).toISOString();
    case "ByteString":
      return (value as Buffer).toString("base64");
    case "NodeId":
    case "ExpandedNodeId":
      return [uax("Identifier", textOfNodeId(value as Ua.NodeId))];
    case "StatusCode":
      return [uax("Code", String((value as Ua.StatusCode).value))];
    case "QualifiedName": {
      const { namespaceIndex, name } = value as Ua.QualifiedName;
      return [uax("NamespaceIndex", String(namespaceIndex)), uax("Name", name ?? "")];
    }
    case "LocalizedText": {
      const { locale, text } = value as Ua.LocalizedText;
      return [locale ? uax("Locale", locale) : undefined, text === null ? undefined : uax("Text", text)];
    }
    case "Variant":
      return [uax("Value", [typedElement(value as Ua.Variant)])];
    default:
      return structureContent(value as object);
  }
}

function structureContent(structure: object): XmlElement[] {
  const { schema } = structure as { schema?: Factory.IStructuredTypeSchema };
  const encodingId = STANDARD_STRUCTURES.get(schema?.name ?? "");
  if (!schema || encodingId === undefined) throw new NotPlain();
  const fields = schema.fields.map((field) => {
    const [type, value] = [wireTypeOfField(field), Reflect.get(structure, field.name) as unknown];
    if (value === null) return undefined;
    return uax(field.originalName, field.isArray ? itemsOf(type, value) : contentOf(type, value));
  });
  return [uax("TypeId", [uax("Identifier", encodingId)]), uax("Body", [uax(schema.name, fields)])];
}
