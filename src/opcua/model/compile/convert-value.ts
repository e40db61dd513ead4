// Turns a YAML value into a value of a variable's data type. What does not fit is refused, never rounded or cut.
import { didYouMean } from "../../../base/near-miss.js";
import { listed } from "../../../base/text.js";
import { GUID } from "../../../language/literals/node-id.js";
import { INTEGER_LIMITS, parseDate } from "../../built-in-types.js";
import { isYamlMapping, type RangeEntry, type UnitEntry, type YamlPath } from "../document/document.js";
import {
  builtInOf,
  enumItemsOf,
  isStandardSubtype,
  type DataShape,
  type Scalar,
  type UaNode,
  type UaValue,
} from "../graph/graph.js";
import { findUnit, ownUnit, unitAdvice } from "../graph/units.js";
import { renderFloat, scalarValue } from "../graph/value.js";
import type { Build } from "./build.js";

export const BASE64 = /^([A-Za-z\d+/]{4})*([A-Za-z\d+/]{2}==|[A-Za-z\d+/]{3}=)?$/;

interface Misfit {
  readonly kind: "misfit";
  readonly message: string;
  readonly help?: string;
}

export function convertValue(build: Build, shape: DataShape, raw: unknown, at: YamlPath): UaValue | undefined {
  const { dataType, valueRank = -1, arrayDimensions } = shape;
  // An unresolved data type has been reported already.
  if (!dataType) return undefined;
  const isArray = Array.isArray(raw) && !(isStandardSubtype(dataType, "Range") && typeof raw[0] === "number");
  const raws = isArray ? (raw as unknown[]) : [raw];
  const longest = arrayDimensions?.[0] ?? 0;
  let problem: string | undefined;
  if (valueRank > 1) problem = "A value for a matrix is not supported.";
  else if (isArray && valueRank === -1) problem = "This variable holds one value, not a list.";
  else if (!isArray && valueRank >= 0) problem = "This variable is an array, so its value is a list.";
  else if (longest > 0 && raws.length > longest)
    problem = `The array holds ${longest} values at most, not ${raws.length}.`;
  if (problem !== undefined) {
    build.findings.error(at, problem);
    return undefined;
  }

  const type = wireTypeOf(dataType, raws);
  const items = raws.flatMap((item, index) => {
    const place = isArray ? [...at, index] : at;
    const scalar = convertScalar(build, dataType, type, item, place);
    if (scalar.kind !== "misfit") return [scalar];
    build.findings.error(place, scalar.message, { help: scalar.help });
    return [];
  });
  return items.length === raws.length ? { type, isArray, items } : undefined;
}

export function rangeValue(build: Build, range: RangeEntry, at: YamlPath): UaValue | undefined {
  return convertValue(build, { dataType: build.names.standard("Range") }, range, at);
}

export function unitValue(build: Build, written: UnitEntry, at: YamlPath): UaValue | undefined {
  if (typeof written !== "string") return scalarValue("ExtensionObject", ownUnit(written));
  const unit = findUnit(written);
  if (!unit) build.findings.error(at, `lot does not know the unit \`${written}\`.`, { help: unitAdvice(written) });
  return unit && scalarValue("ExtensionObject", unit);
}

/** The built-in type that a value is encoded as. For an abstract data type, the first item decides. */
function wireTypeOf(dataType: UaNode, [first]: readonly unknown[]): string {
  const builtIn = builtInOf(dataType);
  if (builtIn === "BaseDataType") {
    return typeof first === "boolean" ? "Boolean" : typeof first === "number" ? "Double" : "String";
  }
  const concrete: Record<string, string> = {
    Enumeration: "Int32",
    Structure: "ExtensionObject",
    Number: "Double",
    Integer: "Int64",
    UInteger: "UInt64",
  };
  return concrete[builtIn] ?? builtIn;
}

function convertScalar(build: Build, dataType: UaNode, type: string, raw: unknown, at: YamlPath): Scalar | Misfit {
  // YAML reads `007` as 7 and rounds a long integer, so text and integers come from the source.
  const isPlain = ["string", "number", "boolean"].includes(typeof raw);
  const source = typeof raw === "string" ? raw : isPlain ? (build.sourceTextAt(at) ?? String(raw)) : undefined;
  const misfit = (help: string): Misfit => {
    const found = source !== undefined ? `\`${source}\`` : raw === null ? "An empty value" : "This value";
    return { kind: "misfit", message: `${found} does not fit the data type \`${build.names.show(dataType)}\`.`, help };
  };
  const plain = (text: string): Scalar => ({ kind: "plain", text });

  if (builtInOf(dataType) === "Enumeration" && enumItemsOf(dataType).length > 0) {
    const items = enumItemsOf(dataType);
    const item = items.find(({ name, value }) => (typeof raw === "number" ? value === raw : name === source));
    if (item) return plain(String(item.value));
    const choices = items.map(({ name, value }) => `\`${name}\` (${value})`);
    const near = didYouMean(
      source ?? "",
      items.map(({ name }) => name),
    );
    return misfit(near ?? `Write ${listed(choices, "or")}.`);
  }
  const limits = INTEGER_LIMITS[type];
  if (limits) {
    const isDigits = source !== undefined && /^([-+]?\d+|0x[\da-f]+|0o[0-7]+)$/i.test(source);
    const whole = isDigits ? BigInt(source) : Number.isSafeInteger(raw) ? BigInt(raw as number) : undefined;
    const fits = whole !== undefined && whole >= limits[0] && whole <= limits[1];
    return fits
      ? plain(String(whole))
      : misfit(`Write a whole number from ${String(limits[0])} to ${String(limits[1])}.`);
  }
  switch (type) {
    case "Boolean":
      return typeof raw === "boolean" ? plain(String(raw)) : misfit("Write `true` or `false`.");
    case "Float":
    case "Double": {
      if (typeof raw !== "number")
        return misfit("Write a number such as `1.5`, with a decimal point and without quotes.");
      const isTooLarge = !Number.isFinite(type === "Float" ? Math.fround(raw) : raw) && /\d/.test(source ?? "");
      return isTooLarge ? misfit("The number is too large.") : plain(renderFloat(raw));
    }
    case "String":
      return source === undefined ? misfit("Write text.") : plain(source);
    case "LocalizedText": {
      if (source !== undefined) return { kind: "text", text: { text: source } };
      const { text, locale, ...rest } = isYamlMapping(raw) ? raw : {};
      const fits = typeof text === "string" && (locale === undefined || typeof locale === "string");
      return fits && Object.keys(rest).length === 0
        ? { kind: "text", text: { text, locale } }
        : misfit("Write text, or `{ text, locale }`.");
    }
    case "DateTime": {
      const date = parseDate(source ?? "");
      return date ? plain(date.toISOString()) : misfit("Write an ISO 8601 time, such as `2025-06-01T08:00:00Z`.");
    }
    case "Guid":
      return source !== undefined && GUID.test(source)
        ? plain(source)
        : misfit("Write 32 hexadecimal digits, grouped 8-4-4-4-12.");
    case "ByteString":
      return source !== undefined && BASE64.test(source) ? plain(source) : misfit("Write the bytes in Base64.");
  }
  if (isStandardSubtype(dataType, "Range")) {
    const bounds: unknown[] = Array.isArray(raw) ? raw : isYamlMapping(raw) ? [raw.low, raw.high] : [];
    const [low, high] = bounds;
    if (typeof low !== "number" || typeof high !== "number" || bounds.length > 2)
      return misfit("Write `[low, high]` or `{ low, high }`.");
    return low <= high
      ? { kind: "range", low, high }
      : { kind: "misfit", message: `The range's low end, ${low}, is above its high end, ${high}.` };
  }
  if (isStandardSubtype(dataType, "EUInformation")) {
    const { symbol, ...rest } = isYamlMapping(raw) ? raw : {};
    if (typeof symbol === "string" && Object.keys(rest).length === 0) return ownUnit({ symbol });
    if (source === undefined) return misfit("Write a unit, or `{ symbol }`. For more, use the key `engineeringUnits`.");
    return findUnit(source) ?? misfit(unitAdvice(source));
  }
  return { kind: "misfit", message: `A value of the data type \`${build.names.show(dataType)}\` is not supported.` };
}
