// Reads a value in the XML encoding of OPC UA, into the form that node-opcua decodes from the wire.
import type * as Ua from "node-opcua";
import type * as Factory from "node-opcua-factory";
import { GUID } from "../../language/literals/node-id.js";
import { childNamed, innerXml, type XmlNode } from "../../source/data/xml-reader.js";
import { halvesOf, INTEGER_LIMITS, parseDate } from "../built-in-types.js";
import { wireTypeOfField } from "../client/nodes/values.js";
import { loadClientLibrary, loadLoaderModule, loadPackage } from "../library.js";

/** The document that a value stands in. */
export interface ValueSource {
  readonly text: string;
  readonly idOf: (text: string) => Ua.NodeId | undefined;
}

/** A value that is malformed, or out of its type's range. */
export class InvalidValue extends Error {}

/** The structures that describe other nodes, with the ids of their XML encodings. They need no definition to be read. */
export const STANDARD_STRUCTURES: ReadonlyMap<string, string> = new Map([
  ["Argument", "i=297"],
  ["Range", "i=885"],
  ["EUInformation", "i=888"],
  ["EnumValueType", "i=7616"],
]);

/** No earlier time can be sent. */
const EARLIEST_TIME = Date.UTC(1601, 0);

/** `element` is named for its type, as `<Float>` or `<ListOfFloat>`. Undefined if it holds no value. */
export function parseVariant(element: XmlNode | undefined, source: ValueSource): Ua.VariantOptions | undefined {
  if (!element || element.name === "Null" || element.attributes["xsi:nil"] === "true") return undefined;
  const { name, children } = element;
  if (name === "Matrix") {
    const items = (childNamed(element, "Elements") ?? childNamed(element, "Value"))?.children ?? [];
    const dimensions = childNamed(element, "Dimensions")?.children.map(({ text }) => Number(text)) ?? [];
    if (items[0] === undefined) return undefined;
    const isWhole = dimensions.every((length) => Number.isInteger(length) && length > 0);
    if (!isWhole || dimensions.length > 32 || dimensions.reduce((a, b) => a * b, 1) !== items.length)
      throw new InvalidValue();
    const { Matrix } = loadClientLibrary().VariantArrayType;
    return { ...parseItems(items[0].name, items, source), arrayType: Matrix, dimensions };
  }
  return name.startsWith("ListOf") ? parseItems(name.slice(6), children, source) : parseOne(name, element, source);
}

export function parseItems(type: string, items: readonly XmlNode[], source: ValueSource): Ua.VariantOptions {
  const value = items.map((item) => parseScalar(type, item, source));
  return { dataType: numberOfType(type), arrayType: loadClientLibrary().VariantArrayType.Array, value };
}

export function parseOne(type: string, element: XmlNode, source: ValueSource): Ua.VariantOptions | undefined {
  if (type === "Variant") return parseVariant(childNamed(element, "Value")?.children[0], source);
  const isEmpty = element.children.length === 0 && element.text.trim() === "";
  if (isEmpty && !/String|LocalizedText/.test(type)) return undefined;
  const value = parseScalar(type, element, source);
  return { dataType: numberOfType(type), arrayType: loadClientLibrary().VariantArrayType.Scalar, value };
}

/** Without the checks of node-opcua's constructor, which are slow, and refuse a structure that is still XML. */
export function variantOf(options: Ua.VariantOptions | undefined): Ua.Variant {
  return Object.assign(new (loadClientLibrary().Variant)(), options);
}

function numberOfType(type: string): Ua.DataType {
  const number = loadClientLibrary().DataType[type as keyof typeof Ua.DataType];
  return typeof number === "number" ? number : invalid();
}

function parseScalar(type: string, element: XmlNode, source: ValueSource): unknown {
  const ua = loadClientLibrary();
  const text = element.text.trim();
  const part = (name: string): string | undefined => childNamed(element, name)?.text;
  switch (type) {
    case "Boolean":
      return /^(?:true|false|[01])$/i.test(text) ? isTrue(text) : invalid();
    case "Float":
      return Math.fround(parseFloatText(text));
    case "Double":
      return parseFloatText(text);
    case "String":
      return element.attributes["xsi:nil"] === "true" ? null : element.text;
    case "XmlElement":
      return element.children.length > 0 ? innerXml(source.text, element).trim() : element.text;
    case "DateTime":
      return new Date(Math.max((parseDate(text) ?? invalid()).getTime(), EARLIEST_TIME));
    case "Guid":
      return GUID.exec((part("String") ?? text).trim())?.[0] ?? invalid();
    case "ByteString":
      return /[^\w+/=\s]/.test(text) ? invalid() : Buffer.from(text, "base64");
    case "NodeId":
      return source.idOf(part("Identifier") ?? "i=0") ?? invalid();
    case "ExpandedNodeId": {
      const { identifierType, value, namespace } = source.idOf(part("Identifier") ?? "i=0") ?? invalid();
      return new ua.ExpandedNodeId(identifierType, value, namespace);
    }
    case "StatusCode": {
      const { coerceStatusCode } = loadPackage("node-opcua-status-code") as typeof Ua;
      return coerceStatusCode(Number(parseInteger("UInt32", part("Code") ?? "0")));
    }
    case "QualifiedName": {
      const namespaceIndex = Number(parseInteger("UInt16", part("NamespaceIndex") ?? "0"));
      return new ua.QualifiedName({ namespaceIndex, name: part("Name") });
    }
    case "LocalizedText":
      return new ua.LocalizedText({ locale: part("Locale")?.trim() || undefined, text: part("Text") });
    case "Variant":
      return variantOf(parseOne(type, element, source));
    case "ExtensionObject":
      return parseStructure(element, source);
    default: {
      // An enumeration's value is written with its name, as `Running_4`.
      const whole = parseInteger(type, type === "Int32" ? text.slice(text.lastIndexOf("_") + 1) : text);
      return type.endsWith("64") ? halvesOf(whole) : Number(whole);
    }
  }
}

/** A structure of another type stays XML, until the definitions of all files are known. */
function parseStructure(element: XmlNode, source: ValueSource): unknown {
  const typeId = source.idOf(childNamed(childNamed(element, "TypeId"), "Identifier")?.text ?? "i=0") ?? invalid();
  const wrapper = childNamed(element, "Body");
  const body = wrapper?.children[0];
  if (!wrapper || !body) return null;
  if (typeId.namespace !== 0 || !STANDARD_STRUCTURES.has(body.name)) {
    const { XmlExtensionObjectFragment } = loadLoaderModule("nodeset_record") as typeof Ua;
    return new XmlExtensionObjectFragment(typeId, innerXml(source.text, wrapper).trim());
  }
  const Structure = Reflect.get(
    loadPackage("node-opcua-types") as object,
    body.name,
  ) as Factory.ConstructorFuncWithSchema;
  const fields = Structure.schema.fields.map((field): [string, unknown] => {
    const [type, child] = [wireTypeOfField(field), childNamed(body, field.originalName)];
    const variant = child && (field.isArray ? parseItems(type, child.children, source) : parseOne(type, child, source));
    return [field.name, variant?.value ?? (type === "String" ? null : undefined)];
  });
  return new Structure(Object.fromEntries(fields));
}

function parseInteger(type: string, text: string): bigint {
  const [low, high] = (Object.hasOwn(INTEGER_LIMITS, type) && INTEGER_LIMITS[type]) || invalid();
  const whole = /^[+-]?\d{1,30}$/.test(text.trim()) ? BigInt(text) : invalid();
  return whole >= low && whole <= high ? whole : invalid();
}

function parseFloatText(text: string): number {
  const number = Number(text.replace(/INF$/, "Infinity"));
  return text === "" || (Number.isNaN(number) && text !== "NaN") ? invalid() : number;
}

/** XML Schema's boolean. */
export function isTrue(text: string | undefined): boolean {
  return /^\s*(?:true|1)\s*$/i.test(text ?? "");
}

function invalid(): never {
  throw new InvalidValue();
}
