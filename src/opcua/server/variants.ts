// Values for the simulated server.
import type * as Ua from "node-opcua";
import { halvesOf, INTEGER_LIMITS, wholeOfHalves, type Range } from "../built-in-types.js";
import { loadFullLibrary } from "../library.js";

export function variantOfNumber(type: string, value: number): Ua.Variant {
  return makeVariant(type, false, type.endsWith("Int64") ? halvesOf(BigInt(Math.round(value))) : value);
}

/** Undefined for a scalar that is no number. */
export function numberOfVariant({ dataType, value }: Ua.Variant): number | undefined {
  const type = loadFullLibrary().DataType[dataType];
  if (type.endsWith("Int64")) return Number(wholeOfHalves(type, value));
  return typeof value === "number" ? value : undefined;
}

/** What a variable holds until it is given a value: the empty one, or the nearest number that its range allows. */
export function firstVariant(
  variable: Ua.UAVariable,
  range: Range | undefined,
  dimensions = variable.arrayDimensions,
): Ua.Variant {
  const empty = emptyVariant(variable.addressSpace, variable.dataType, variable.valueRank, dimensions);
  if (!range || variable.valueRank >= 0 || numberOfVariant(empty) !== 0) return empty;
  const type = loadFullLibrary().DataType[empty.dataType];
  const nearest = Math.min(Math.max(0, range.low), range.high);
  const limits = INTEGER_LIMITS[type];
  if (!limits) return variantOfNumber(type, nearest);
  const whole = nearest > 0 ? Math.ceil(nearest) : Math.floor(nearest);
  return whole >= limits[0] && whole <= limits[1] ? variantOfNumber(type, whole) : empty;
}

/** Zero, false, empty, or a structure of those. */
export function emptyVariant(
  space: Ua.IAddressSpace,
  dataTypeId: Ua.NodeId,
  valueRank: number,
  dimensions: readonly number[] | null,
): Ua.Variant {
  const ua = loadFullLibrary();
  const dataType = space.findDataType(dataTypeId);
  if (!dataType) return new ua.Variant();
  const builtIn = dataType.isEnumeration() ? ua.DataType.Int32 : dataType.basicDataType;
  const concrete: Record<string, string> = { "i=26": "Double", "i=27": "Int32", "i=28": "UInt32" };
  const type = concrete[dataTypeId.toString().replace("ns=0;", "")] ?? ua.DataType[builtIn];
  if (type === "Variant" || type === "Null") return new ua.Variant();
  const one = (): unknown => {
    if (dataType.isEnumeration()) return dataType.getEnumDefinition().fields?.[0]?.value[1] ?? 0;
    if (type === "ExtensionObject") return dataType.isAbstract ? null : space.constructExtensionObject(dataType);
    if (type.endsWith("Int64")) return [0, 0];
    if (type in INTEGER_LIMITS || type === "Float" || type === "Double") return 0;
    const others: Record<string, unknown> = {
      Boolean: false,
      String: "",
      ByteString: Buffer.alloc(0),
      DateTime: ua.getMinOPCUADate(),
      Guid: ua.emptyGuid,
      LocalizedText: new ua.LocalizedText({ text: "" }),
      QualifiedName: new ua.QualifiedName({ name: "" }),
      NodeId: new ua.NodeId(),
      StatusCode: ua.StatusCodes.Good,
    };
    return others[type] ?? null;
  };
  if (valueRank < 0) return makeVariant(type, false, one());
  const lengths = Array.from({ length: Math.max(valueRank, 1) }, (_, index) => dimensions?.[index] ?? 0);
  const size = lengths.reduce((product, length) => product * length);
  // An array's dimensions are upper bounds, and may be vast.
  const filled = size <= 10_000 ? lengths : lengths.map(() => 0);
  const value = Array.from({ length: size <= 10_000 ? size : 0 }, one);
  if (valueRank <= 1) return makeVariant(type, true, value);
  return new ua.Variant({ dataType: type, arrayType: ua.VariantArrayType.Matrix, dimensions: filled, value });
}

function makeVariant(dataType: string, isArray: boolean, value: unknown): Ua.Variant {
  const { Variant, VariantArrayType } = loadFullLibrary();
  return new Variant({ dataType, arrayType: isArray ? VariantArrayType.Array : VariantArrayType.Scalar, value });
}
