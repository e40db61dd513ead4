// From node-opcua's values to plain ones that JSON keeps whole: 64-bit integers and non-finite numbers become strings.
import type { DataValue, LocalizedText, NodeId, QualifiedName, StatusCode, Variant } from "node-opcua-client";
import type * as ExtensionObjects from "node-opcua-extension-object";
import type * as Factory from "node-opcua-factory";
import { wholeOfHalves, type BaseType } from "../../built-in-types.js";
import { loadClientLibrary, loadPackage } from "../../library.js";
import { baseOfVariant } from "./data-types.js";
import { textOfNodeId } from "./node-id.js";
import { statusOf } from "../services/read.js";
import { isFileSpace, type AddressSpace } from "../address-space.js";
import { isBad, nameOfStatus } from "../connection/status.js";

export type PlainValue =
  null | boolean | number | string | readonly PlainValue[] | { readonly [name: string]: PlainValue };

export interface ValueReading {
  readonly status: string;
  /** Null if the status is bad: a value that comes with such a status means nothing. */
  readonly value: PlainValue;
  /** The type that the value came as. */
  readonly wireType?: BaseType;
  /** 0 for a scalar. Undefined if no value came. */
  readonly dimensions?: number;
  /** By the server's clock. */
  readonly timestamp?: string;
}

/** The status of a structure whose layout the server does not give in a form that can be used. */
const UNDECODED = "BadDecodingError";

class UndecodedStructure extends Error {}

/** Converts read results. Structures are decoded one at a time, so that one failure does not spoil the other readings. */
export async function decodeReadings(space: AddressSpace, results: readonly DataValue[]): Promise<ValueReading[]> {
  const { promoteOpaqueStructure } = loadClientLibrary();
  const readings: ValueReading[] = [];
  for (const result of results) {
    let reading = readingOf(result);
    if (reading.status === UNDECODED && reading.wireType === "Structure" && !isFileSpace(space)) {
      await promoteOpaqueStructure(space.inner, [result]).catch(() => undefined);
      space.throwIfEnded();
      reading = readingOf(result);
    }
    readings.push(reading);
  }
  return readings;
}

export function readingOf(result: DataValue): ValueReading {
  const status = statusOf(result);
  const timestamp = isoText(result.sourceTimestamp ?? result.serverTimestamp) ?? undefined;
  const wireType = baseOfVariant(result.value.dataType);
  if (isBad(status) || wireType === undefined) return { status, value: null, timestamp };
  const { arrayType, dimensions: sizes } = result.value;
  const dimensions = arrayType === loadClientLibrary().VariantArrayType.Scalar ? 0 : Math.max(1, sizes?.length ?? 1);
  try {
    return { status, value: plainOfVariant(result.value), wireType, dimensions, timestamp };
  } catch (error) {
    if (error instanceof UndecodedStructure) return { status: UNDECODED, value: null, wireType, dimensions, timestamp };
    throw error;
  }
}

export function readingOfVariant(value: Variant): ValueReading {
  return readingOf(new (loadClientLibrary().DataValue)({ value }));
}

/** The shortest decimal that stands for the same 32-bit float: 0.1, not 0.10000000149011612. */
export function shortestFloat(value: number): number {
  for (let digits = 1; digits <= 9; digits++) {
    const shorter = Number(value.toPrecision(digits));
    if (Math.fround(shorter) === value) return shorter;
  }
  return value;
}

function plainOfVariant({ dataType, arrayType, dimensions, value }: Variant): PlainValue {
  const type = baseOfVariant(dataType) ?? "";
  // An Int64 is an array too, of its two halves, so only `arrayType` tells.
  if (arrayType === loadClientLibrary().VariantArrayType.Scalar || value === null) return plainOf(type, value);
  return nested(plainList(type, value), dimensions ?? []);
}

function plainList(type: string, list: unknown): PlainValue[] {
  return Array.from((list ?? []) as ArrayLike<unknown>, (item) => plainOf(type, item));
}

/** Nests a flat array by its dimensions, in row-major order. */
function nested(items: PlainValue[], [rows = 0, ...rest]: readonly number[]): PlainValue[] {
  if (rest.length === 0 || items.length === 0 || items.length % rows !== 0) return items;
  const size = items.length / rows;
  return Array.from({ length: rows }, (_, row) => nested(items.slice(row * size, (row + 1) * size), rest));
}

function plainOf(type: string, value: unknown): PlainValue {
  if (value === null || value === undefined) return null;
  if (typeof value === "number") {
    if (!Number.isFinite(value)) return String(value);
    return type === "Float" ? shortestFloat(value) : value;
  }
  if (typeof value === "string") return type === "Guid" ? value.toLowerCase() : value;
  if (typeof value === "boolean") return value;
  return plainOfObject(type, value);
}

function plainOfObject(type: string, value: unknown): PlainValue {
  switch (type) {
    case "Int64":
    case "UInt64":
      return String(wholeOfHalves(type, value));
    case "DateTime":
      return isoText(value as Date);
    case "ByteString":
      return `0x${(value as Buffer).toString("hex")}`;
    case "NodeId":
      return textOfNodeId(value as NodeId);
    case "ExpandedNodeId":
      return (value as NodeId).toString();
    case "StatusCode":
      return nameOfStatus(value as StatusCode);
    case "QualifiedName":
      return (value as QualifiedName).toString();
    case "LocalizedText":
      return (value as LocalizedText).text;
    case "BaseDataType":
    case "Variant":
      return plainOfVariant(value as Variant);
    case "DataValue": {
      const reading = readingOf(value as DataValue);
      return { value: reading.value, status: reading.status };
    }
    default:
      return plainOfStructure(value as object);
  }
}

function plainOfStructure(structure: object): PlainValue {
  // A structure from a NodeSet file: its fields by name.
  if (structure instanceof Map)
    return Object.fromEntries(
      [...(structure as Map<string, Variant>)].map(([name, field]) => [name, plainOfVariant(field)]),
    );
  const { schema } = structure as { schema?: Factory.IStructuredTypeSchema };
  const { OpaqueStructure } = loadPackage("node-opcua-extension-object") as typeof ExtensionObjects;
  if (!schema || structure instanceof OpaqueStructure) throw new UndecodedStructure();
  return Object.fromEntries(
    fieldsOfSchema(schema).flatMap((field) => {
      const value = (structure as Record<string, unknown>)[field.name];
      if (value === undefined) return [];
      const type = wireTypeOfField(field);
      return [[field.originalName, field.isArray ? plainList(type, value) : plainOf(type, value)]];
    }),
  );
}

/** In the order of their encoding: the inherited ones first, each once. */
export function fieldsOfSchema(schema: Factory.IStructuredTypeSchema): Factory.FieldType[] {
  const base = schema.getBaseSchema();
  const inherited = base ? fieldsOfSchema(base) : [];
  return [...inherited, ...schema.fields.filter(({ name }) => !inherited.some((each) => each.name === name))];
}

/** The built-in type of a plain field, also where its own type is a vendor's, such as `LWORD`. */
export function wireTypeOfField({ category, fieldType, schema }: Factory.FieldType): string {
  const { FieldCategory, findBuiltInType, hasBuiltInType } = loadPackage("node-opcua-factory") as typeof Factory;
  return category === FieldCategory.basic && hasBuiltInType(schema.name)
    ? findBuiltInType(schema.name).name
    : fieldType;
}

function isoText(date: Date | null): string | null {
  return date && !Number.isNaN(date.getTime()) ? date.toISOString() : null;
}
