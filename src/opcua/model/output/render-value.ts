// A value in the XML encoding of OPC UA.
import { renderUaNodeId, type Scalar, type UaNodeId, type UaText, type UaValue } from "../graph/graph.js";
import { renderFloat } from "../graph/value.js";
import { element, uax, type XmlElement } from "./xml.js";

type IndexOf = (uri: string) => number;

export function valueElement({ type, isArray, items }: UaValue, indexOf: IndexOf): XmlElement {
  const scalars = items.map((item) => uax(type, contentOf(type, item, indexOf)));
  return element("Value", isArray ? [uax(`ListOf${type}`, scalars)] : scalars);
}

function contentOf(type: string, scalar: Scalar, indexOf: IndexOf): XmlElement["content"] {
  const identifier = (id: UaNodeId | undefined): XmlElement[] => [uax("Identifier", renderUaNodeId(id, indexOf))];
  switch (scalar.kind) {
    case "plain":
      return type === "Guid" ? [uax("String", scalar.text)] : scalar.text;
    case "text":
      return textParts(scalar.text);
    case "name":
      return [uax("NamespaceIndex", String(indexOf(scalar.name.uri))), uax("Name", scalar.name.text)];
    case "nodeId":
      return identifier(scalar.id);
    case "range":
      return structure("i=885", "Range", [uax("Low", renderFloat(scalar.low)), uax("High", renderFloat(scalar.high))]);
    case "unit":
      return structure("i=888", "EUInformation", [
        uax("NamespaceUri", scalar.namespaceUri),
        uax("UnitId", String(scalar.unitId)),
        uax("DisplayName", textParts(scalar.symbol)),
        uax("Description", textParts(scalar.description)),
      ]);
    case "enumValue": {
      const { value, name, displayName = { text: name }, description } = scalar.item;
      return structure("i=7616", "EnumValueType", [
        uax("Value", String(value)),
        uax("DisplayName", textParts(displayName)),
        uax("Description", textParts(description)),
      ]);
    }
    case "argument": {
      const { name, dataType, valueRank = -1, arrayDimensions = [], description } = scalar.argument;
      return structure("i=297", "Argument", [
        uax("Name", name),
        uax("DataType", dataType ? identifier(dataType.id) : [uax("Identifier", "i=24")]),
        uax("ValueRank", String(valueRank)),
        uax(
          "ArrayDimensions",
          arrayDimensions.map((length) => uax("UInt32", String(length))),
        ),
        uax("Description", textParts(description)),
      ]);
    }
  }
}

function structure(xmlEncodingId: string, name: string, fields: readonly XmlElement[]): XmlElement[] {
  return [uax("TypeId", [uax("Identifier", xmlEncodingId)]), uax("Body", [uax(name, fields)])];
}

function textParts(text: UaText | undefined): XmlElement[] {
  if (!text?.text) return [];
  return [...(text.locale ? [uax("Locale", text.locale)] : []), uax("Text", text.text)];
}
