// Changes members in the binary encoding of a structure. The bytes of all other members are copied, since decoding and
// encoding them again could alter them: text that is not UTF-8, or a time finer than a millisecond.
import type * as Streams from "node-opcua-binary-stream";
import type { Variant } from "node-opcua-client";
import type * as Factory from "node-opcua-factory";
import { LotError } from "../../../base/errors.js";
import { BASE_TYPES } from "../../built-in-types.js";
import { loadPackage } from "../../library.js";
import { baseOfVariant, type DataType } from "../nodes/data-types.js";
import { membersOf, notSent, unknownMember, type JsonValue } from "../nodes/json-value.js";
import { parseMember } from "../nodes/parse-value.js";
import { fieldsOfSchema, wireTypeOfField } from "../nodes/values.js";

type Schema = Factory.IStructuredTypeSchema;
type Field = Factory.FieldType;

/** Where a value stands, for messages, and what its NodeIds are read with. */
interface Place {
  readonly label: string;
  readonly namespaces: readonly string[];
}

/** The encoding of `old` with the members of `json` changed. With no `old`, each mandatory member must be given. */
export function mergeStructure(
  schema: Schema,
  old: Buffer | undefined,
  json: JsonValue | undefined,
  place: Place,
): Buffer {
  const { label } = place;
  const fields = fieldsOfSchema(schema);
  const isUnion = fields.some(({ switchValue }) => switchValue !== undefined);
  const stream = old && new (streams().BinaryStream)(old);
  const parts = stream ? readFields(schema, stream) : new Map<Field, Buffer>();
  if (stream && stream.length !== old.length) {
    throw new LotError(
      "refused",
      `The value of ${label} is not laid out as the server describes it. Nothing was sent.`,
    );
  }
  // The first field of a union says which member it holds, and follows from the member that is given.
  const given = [...membersOf(json, label)].filter(([name]) => !isUnion || name !== fields[0]?.originalName);
  if (isUnion && given.length !== 1) throw notSent(`${label} is a union, which takes exactly one member.`);
  for (const [name, member] of given) {
    const field = fields.find(({ originalName }) => originalName === name);
    if (!field)
      throw unknownMember(
        label,
        name,
        fields.map(({ originalName }) => originalName),
      );
    const encode = (): Buffer => encodeField(field, parts.get(field), member, { ...place, label: `${label}/${name}` });
    if (isUnion) return Buffer.concat([uint32(field.switchValue ?? 0), encode()]);
    if (member.type === "null" && field.switchBit !== undefined) parts.delete(field);
    else parts.set(field, encode());
  }
  const missing = fields.find((field) => field.switchBit === undefined && !parts.has(field));
  if (missing) throw notSent(`${label} has no value to keep, so it needs \`${missing.originalName}\` too.`);
  const optional = fields.filter(({ switchBit }) => switchBit !== undefined);
  const mask = optional.reduce((bits, field, bit) => (parts.has(field) ? bits + 2 ** bit : bits), 0);
  return Buffer.concat([
    ...(optional.length > 0 ? [uint32(mask)] : []),
    ...fields.flatMap((field) => parts.get(field) ?? []),
  ]);
}

export function bytesOf(encode: (stream: Streams.OutputBinaryStream) => void): Buffer {
  const { BinaryStream, BinaryStreamSizeCalculator } = streams();
  const size = new BinaryStreamSizeCalculator();
  encode(size);
  const stream = new BinaryStream(Buffer.alloc(size.length));
  encode(stream);
  return stream.buffer;
}

/** Reads one structure, and gives the bytes of each field that it holds. */
function readFields(schema: Schema, stream: Streams.BinaryStream): Map<Field, Buffer> {
  const fields = fieldsOfSchema(schema);
  const optional = fields.filter(({ switchBit }) => switchBit !== undefined);
  const isUnion = fields.some(({ switchValue }) => switchValue !== undefined);
  const selector = isUnion || optional.length > 0 ? stream.readUInt32() : 0;
  const isPresent = (field: Field): boolean =>
    isUnion
      ? field.switchValue === selector
      : !optional.includes(field) || (selector & (1 << optional.indexOf(field))) !== 0;
  return new Map(
    fields.filter(isPresent).map((field) => {
      const start = stream.length;
      for (let count = field.isArray ? stream.readInteger() : 1; count > 0; count--) skipItem(field, stream);
      return [field, stream.buffer.subarray(start, stream.length)];
    }),
  );
}

function skipItem(field: Field, stream: Streams.BinaryStream): void {
  const { FieldCategory, getBuiltInType } = factory();
  if (field.category !== FieldCategory.complex) field.schema.decode?.(stream);
  else if (field.allowSubTypes) getBuiltInType("ExtensionObject").decode?.(stream);
  else readFields(field.schema as Schema, stream);
}

function encodeField(field: Field, old: Buffer | undefined, json: JsonValue, place: Place): Buffer {
  if (!field.isArray) return encodeItem(field, old, json, place);
  const items = itemsOf(json, place.label).map(({ item, label }) =>
    encodeItem(field, undefined, item, { ...place, label }),
  );
  return Buffer.concat([uint32(items.length), ...items]);
}

export function itemsOf(json: JsonValue | undefined, label: string): { item: JsonValue; label: string }[] {
  if (json?.type !== "array") throw notSent(`${label} is an array.`, "Give all its elements, as a JSON array.");
  return json.items.map((item, index) => ({ item, label: `${label}[${index}]` }));
}

function encodeItem(field: Field, old: Buffer | undefined, json: JsonValue, place: Place): Buffer {
  const { category, allowSubTypes, schema } = field;
  if (category === factory().FieldCategory.complex && !allowSubTypes)
    return mergeStructure(schema as Schema, old, json, place);
  const isVariant = wireTypeOfField(field) === "Variant";
  const current = isVariant && old ? (schema.decode?.(new (streams().BinaryStream)(old)) as Variant) : undefined;
  const expected = {
    label: place.label,
    dataType: dataTypeOf(field),
    isArray: isVariant ? undefined : false,
    currentType: current && baseOfVariant(current.dataType),
  };
  const variant = parseMember(json, expected, place.namespaces);
  return bytesOf((stream) => schema.encode?.(isVariant ? variant : variant.value, stream));
}

function dataTypeOf(field: Field): DataType {
  const { fieldType: name, category, schema } = field;
  if (category === factory().FieldCategory.enumeration) {
    const entries = Object.entries(
      (schema as typeof schema & Pick<Factory.EnumerationDefinitionSchema, "enumValues">).enumValues,
    );
    const names = entries.flatMap(([key, value]) => (typeof value === "number" ? [[value, key] as const] : []));
    return { name, base: "Enumeration", enumNames: new Map(names) };
  }
  const wireType = wireTypeOfField(field).replace(/^Variant$/, "BaseDataType");
  return { name, base: BASE_TYPES.find((each) => each === wireType) ?? "Structure" };
}

function uint32(value: number): Buffer {
  return bytesOf((stream) => {
    stream.writeUInt32(value);
  });
}

function streams(): typeof Streams {
  return loadPackage("node-opcua-binary-stream") as typeof Streams;
}

function factory(): typeof Factory {
  return loadPackage("node-opcua-factory") as typeof Factory;
}
