// From typed text to a value of exactly the node's type. Servers do not convert, and node-opcua would cut 1.7 to 1, so
// whatever does not fit is refused here.
import type { Variant } from "node-opcua-client";
import { LotError } from "../../../base/errors.js";
import { listed } from "../../../base/text.js";
import { GUID, parseNodeId } from "../../../language/literals/node-id.js";
import { BASE_TYPES, halvesOf, INTEGER_LIMITS, parseDate, type BaseType } from "../../built-in-types.js";
import { loadClientLibrary } from "../../library.js";
import { isAbstract, type DataType } from "./data-types.js";
import { notSent, parseJsonValue, type JsonValue } from "./json-value.js";
import { spellNodeId, toNodeId } from "./node-id.js";

export interface Expected {
  /** The name of the node or argument, for messages. */
  readonly label: string;
  readonly dataType: DataType;
  /** Undefined if ValueRank allows both. The text is then an array if it starts with `[`. */
  readonly isArray: boolean | undefined;
  /** For an abstract type: the type of the value that it holds now. */
  readonly currentType?: BaseType;
}

const WRITABLE_TYPES: readonly string[] = [...BASE_TYPES.slice(0, 15), "NodeId", "LocalizedText"];

/** Its message completes the hint "It takes …". */
class ValueMismatch extends Error {}

export function parseValue(typed: string, expected: Expected, namespaces: readonly string[]): Variant {
  const { Variant, VariantArrayType } = loadClientLibrary();
  const { label, dataType } = expected;
  const { type, text } = concreteType(typed, expected);
  const isArray = expected.isArray ?? text.trimStart().startsWith("[");
  const parse = (item: string): unknown => parseScalar(item, type, dataType.enumNames, namespaces);
  try {
    return new Variant({
      dataType: type === "Enumeration" ? "Int32" : type,
      arrayType: isArray ? VariantArrayType.Array : VariantArrayType.Scalar,
      value: isArray ? itemsOf(text).map(parse) : parse(text),
    });
  } catch (error) {
    if (!(error instanceof ValueMismatch)) throw error;
    const name = `${isAbstract(dataType) ? type : dataType.name}${isArray ? "[]" : ""}`;
    throw misfit(text, label, name, error.message);
  }
}

/** A structure's member. Unlike a bare argument, JSON tells text from a number, and both from `null` or a list. */
export function parseMember({ type, text }: JsonValue, expected: Expected, namespaces: readonly string[]): Variant {
  const { label, dataType, isArray } = expected;
  const isText = dataType.base === "String" || dataType.base === "LocalizedText";
  if (isText && !isArray && type !== "string") throw misfit(text, label, dataType.name, "text in double quotes");
  return parseValue(text, expected, namespaces);
}

function misfit(text: string, label: string, typeName: string, takes: string): LotError {
  return notSent(`\`${text}\` does not fit ${label}, of type ${typeName}.`, `It takes ${takes}.`);
}

function concreteType(text: string, { label, dataType, currentType }: Expected): { type: BaseType; text: string } {
  const { base, name } = dataType;
  if (base !== undefined && !isAbstract(dataType)) {
    if (base === "Enumeration" || WRITABLE_TYPES.includes(base)) return { type: base, text };
    throw new LotError("usage", `${label} is of type ${name}, which cannot be given on the command line.`);
  }
  const [, prefix = "", rest = ""] = /^(\w+):(.*)$/s.exec(text) ?? [];
  if (WRITABLE_TYPES.includes(prefix)) return { type: prefix as BaseType, text: rest };
  if (currentType !== undefined && WRITABLE_TYPES.includes(currentType)) return { type: currentType, text };
  throw new LotError("usage", `${label} is of type ${name}, which does not say how to send a value.`, {
    hint: "Put the type before the value, as in Int32:5 or Double:0.5.",
  });
}

function itemsOf(text: string): string[] {
  const json = parseJsonValue(text);
  if (json?.type !== "array" || json.items.some(({ type }) => !["string", "number", "boolean"].includes(type))) {
    throw new ValueMismatch(`a JSON array, such as '[1, 2, 3]' or '["a", "b"]'`);
  }
  return json.items.map((item) => item.text);
}

function parseScalar(
  text: string,
  type: BaseType,
  enumNames: DataType["enumNames"],
  namespaces: readonly string[],
): unknown {
  if (type in INTEGER_LIMITS) return parseInteger(text, type);
  switch (type) {
    case "Boolean":
      if (/^(?:true|false|1|0)$/i.test(text)) return /^(?:true|1)$/i.test(text);
      throw new ValueMismatch("true or false");
    case "Float":
    case "Double":
      return parseReal(text, type);
    case "Enumeration":
      return parseEnumeration(text, enumNames);
    case "DateTime":
      return parseMoment(text);
    case "Guid":
      if (GUID.test(text)) return text;
      throw new ValueMismatch("a GUID, such as 72962b91-fa75-4ae6-8d28-b404dc7daf63");
    case "ByteString":
      if (/^0x(?:[\da-f]{2})*$/i.test(text)) return Buffer.from(text.slice(2), "hex");
      throw new ValueMismatch("0x and two hexadecimal digits a byte, such as 0x01ff");
    case "NodeId": {
      const parsed = parseNodeId(text);
      const nodeId = parsed && spellNodeId(parsed, namespaces);
      if (nodeId !== undefined) return toNodeId(nodeId);
      throw new ValueMismatch("a NodeId, such as ns=2;i=5");
    }
    case "LocalizedText":
      return new (loadClientLibrary().LocalizedText)({ text });
    default:
      return text;
  }
}

function parseInteger(text: string, type: BaseType): number | number[] {
  const [least = 0n, most = 0n] = INTEGER_LIMITS[type] ?? [];
  const value = /^(?:[+-]?\d+|0x[\da-f]+)$/i.test(text) ? BigInt(text) : undefined;
  if (value === undefined || value < least || value > most) {
    throw new ValueMismatch(`a whole number from ${String(least)} to ${String(most)}`);
  }
  return type.endsWith("Int64") ? halvesOf(value) : Number(value);
}

function parseReal(text: string, type: "Float" | "Double"): number {
  if (/^(?:NaN|-?Infinity)$/.test(text)) return Number(text);
  const digits = /^[+-]?(\d+\.?\d*|\.\d+)(?:e[+-]?\d+)?$/i.exec(text)?.[1];
  if (digits === undefined) throw new ValueMismatch("a number with a decimal point and no other marks, such as 1250.5");
  const value = type === "Float" ? Math.fround(Number(text)) : Number(text);
  if (!Number.isFinite(value) || (value === 0 && /[1-9]/.test(digits))) {
    throw new ValueMismatch(`0, or a size from ${type === "Float" ? "1e-45 to 3.4e38" : "5e-324 to 1.7e308"}`);
  }
  if (/^[+-]?\d+$/.test(text) && BigInt(text) !== BigInt(value)) {
    throw new ValueMismatch(`too few digits for that whole number: the nearest is ${String(BigInt(value))}`);
  }
  return value;
}

function parseEnumeration(text: string, names: DataType["enumNames"]): unknown {
  if (!names?.size) return parseInteger(text, "Int32");
  const entries = [...names];
  const loose = entries.filter(([, name]) => name.toLowerCase() === text.toLowerCase());
  const found =
    entries.find(([value]) => String(value) === text) ??
    entries.find(([, name]) => name === text) ??
    (loose.length === 1 ? loose[0] : undefined);
  if (found) return found[0];
  throw new ValueMismatch(
    listed(
      entries.map(([value, name]) => `${value} (${name})`),
      "or",
    ),
  );
}

function parseMoment(text: string): Date {
  const moment = /T[\d:]+(?:\.\d{1,3})?(?:Z|[+-][\d:]+)$/.test(text) ? parseDate(text) : undefined;
  if (moment && moment.getUTCFullYear() > 1600) return moment;
  throw new ValueMismatch("a date and time with its zone, such as 2026-01-05T06:00:00Z");
}
