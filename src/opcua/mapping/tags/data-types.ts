// OPC UA's built-in types and a tag's DATA_TYPE. No name is ever made up: the broker reads an unknown one as INT16.

const LOT_TYPES = new Map([
  ["Boolean", "BOOLEAN"],
  ["SByte", "SBYTE"],
  ["Byte", "BYTE"],
  ["Int16", "INT16"],
  ["UInt16", "UINT16"],
  ["Int32", "INT32"],
  ["UInt32", "UINT32"],
  ["Int64", "INT64"],
  ["UInt64", "UINT64"],
  ["Float", "FLOAT"],
  ["Double", "DOUBLE"],
  ["String", "STRING"],
]);

/** The other names that the broker's routes use, most of them from IEC 61131-3. */
const ALIASES: Readonly<Record<string, readonly string[]>> = {
  Boolean: ["BOOL"],
  SByte: ["SINT"],
  Byte: ["USINT", "CHAR"],
  Int16: ["INT"],
  UInt16: ["UINT", "WORD"],
  Int32: ["DINT"],
  UInt32: ["UDINT", "DWORD"],
  Int64: ["LINT"],
  UInt64: ["ULINT", "LWORD"],
  Float: ["FLOAT32", "REAL"],
  Double: ["FLOAT64", "LREAL"],
};

const BUILT_INS = new Map(
  [...LOT_TYPES].flatMap(([builtIn, name]) =>
    [name, ...(ALIASES[builtIn] ?? [])].map((each) => [each, builtIn] as const),
  ),
);

/** `FLOAT` for `Float`. An `Enumeration` is an Int32 on the wire. */
export function lotTypeOf(builtIn: string): string | undefined {
  return LOT_TYPES.get(builtIn === "Enumeration" ? "Int32" : builtIn);
}

/** `Float` for `FLOAT`, `float32` or `REAL`. */
export function builtInOfLotType(lotType: string): string | undefined {
  return BUILT_INS.get(lotType.toUpperCase());
}
