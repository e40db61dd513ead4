// What the standard says of its built-in types, for the client, the model and the server alike.

/** The DataTypes `i=1` to `i=29`, from which all others derive. */
export const BASE_TYPES = [
  "Boolean",
  "SByte",
  "Byte",
  "Int16",
  "UInt16",
  "Int32",
  "UInt32",
  "Int64",
  "UInt64",
  "Float",
  "Double",
  "String",
  "DateTime",
  "Guid",
  "ByteString",
  "XmlElement",
  "NodeId",
  "ExpandedNodeId",
  "StatusCode",
  "QualifiedName",
  "LocalizedText",
  "Structure",
  "DataValue",
  "BaseDataType",
  "DiagnosticInfo",
  "Number",
  "Integer",
  "UInteger",
  "Enumeration",
] as const;

export type BaseType = (typeof BASE_TYPES)[number];

export const INTEGER_LIMITS: Readonly<Record<string, readonly [bigint, bigint]>> = {
  SByte: [-128n, 127n],
  Byte: [0n, 255n],
  Int16: [-32_768n, 32_767n],
  UInt16: [0n, 65_535n],
  Int32: [-(2n ** 31n), 2n ** 31n - 1n],
  UInt32: [0n, 2n ** 32n - 1n],
  Int64: [-(2n ** 63n), 2n ** 63n - 1n],
  UInt64: [0n, 2n ** 64n - 1n],
};

export interface Range {
  readonly low: number;
  readonly high: number;
}

/** node-opcua holds a 64-bit integer as two unsigned halves. */
export function halvesOf(whole: bigint): [high: number, low: number] {
  const bits = BigInt.asUintN(64, whole);
  return [Number(bits >> 32n), Number(bits & 0xffffffffn)];
}

/** `type` is `Int64` or `UInt64`. */
export function wholeOfHalves(type: string, halves: unknown): bigint {
  const [high = 0, low = 0] = halves as number[];
  const bits = (BigInt(high >>> 0) << 32n) | BigInt(low >>> 0);
  return type === "Int64" ? BigInt.asIntN(64, bits) : bits;
}

/** Whether an AccessLevel has the bit CurrentWrite. */
export function allowsWriting(accessLevel: number): boolean {
  return (accessLevel & 0b10) !== 0;
}

/** ISO 8601 only. A time without a zone is UTC, so that every machine reads the same moment. */
export function parseDate(text: string): Date | undefined {
  const [, day, time = "00:00", zone = "Z"] =
    /^(\d{4}-\d\d-\d\d)(?:[T ](\d\d:\d\d(?::\d\d(?:\.\d+)?)?)(Z|[+-]\d\d:\d\d)?)?$/.exec(text) ?? [];
  if (day === undefined) return undefined;
  const date = new Date(`${day}T${time}${zone}`);
  // JavaScript reads 30 February as a day in March.
  return !Number.isNaN(date.getTime()) && new Date(day).toISOString().startsWith(day) ? date : undefined;
}
