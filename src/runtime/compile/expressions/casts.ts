// `AS type`, and `IS type`.
import { fitsInt } from "../../../language/literals/int.js";
import { isRecord } from "../../../source/data/json-text.js";
import type { ExpressionOf, VariableType } from "../../../syntax/tree/tree.js";
import type { Run } from "../../run.js";
import { memberAt, parseJsonPayload, parseJsonPath, structureIn, valueOfData } from "../../values/json.js";
import {
  asBool,
  asDouble,
  asInt,
  isEmpty,
  quoted,
  numberIn,
  strictBoolOf,
  Structure,
  asString,
  timeIn,
  type LotValue,
} from "../../values/value.js";
import type { CompileOperand, Evaluate, Scope } from "../scope.js";

type Caster = (value: LotValue, run: Run) => LotValue;

export function compileCast({ operand, type }: ExpressionOf<"cast">, scope: Scope, compile: CompileOperand): Evaluate {
  if (type === "BYTES") return (run) => Buffer.from(run.message?.payload ?? "");
  // With a cast, `PAYLOAD` compiles where there is no message, and never holds data.
  const value: Evaluate = operand.kind === "payload" ? (run) => run.message?.payload : compile(operand);
  const cast = casterTo(type, scope.isStrict);
  if (
    type === "DOUBLE" &&
    operand.kind === "get-json" &&
    operand.path.kind === "string" &&
    operand.source.kind === "payload"
  ) {
    // The commonest read of all: a number need not become text to become a number again.
    const path = parseJsonPath(operand.path.text);
    return (run) => {
      const member = memberAt(parseJsonPayload(asString(run.message?.payload)), path);
      return typeof member === "number" ? member : cast(value(run), run);
    };
  }
  return (run) => cast(value(run), run);
}

export function casterTo(type: VariableType, isStrict: boolean): Caster {
  const cast = lenientCasterTo(type);
  if (!isStrict || (type !== "INT" && type !== "DOUBLE" && type !== "BOOL")) return cast;
  return (value, run) =>
    converts(value, type) ? cast(value, run) : run.fail(`${quoted(value)} cannot be cast to ${type}.`);
}

function lenientCasterTo(type: VariableType): Caster {
  switch (type) {
    case "DOUBLE":
      return asDouble;
    case "BOOL":
      return asBool;
    case "STRING":
    case "JSON":
    case "BYTES":
      return asString;
    case "INT":
      return (value, run) => {
        if (!overflowsInt(value)) return asInt(value);
        run.notice("int-cast-overflow");
        return 0n;
      };
    case "TIMESTAMP":
    case "OBJECT":
    case "ARRAY":
      return (value, run) => {
        if (run.broker.does("parse-timestamp-and-array-casts")) {
          if (type === "ARRAY") return asArray(value, run);
          if (type === "TIMESTAMP" && timeIn(value) !== undefined) return asString(value);
          if (type === "TIMESTAMP" && isMilliseconds(value)) return timeAt(value, run);
        }
        if (value instanceof Structure) return value;
        run.notice("opaque-cast");
        return asString(value);
      };
  }
}

function overflowsInt(value: LotValue): boolean {
  const number = numberIn(value) ?? 0n;
  return typeof number === "bigint" ? !fitsInt(number) : number >= 2 ** 31 || number <= -(2 ** 31) - 1;
}

function asArray(value: LotValue, run: Run): Structure {
  const items = structureIn(value);
  return Array.isArray(items) ? new Structure(items) : run.fail(`${quoted(value)} cannot be cast to ARRAY.`);
}

/** A number, or text that spells a whole number. */
function isMilliseconds(value: LotValue): boolean {
  return typeof value === "number" || /^\s*[+-]?\d+\s*$/.test(asString(value));
}

/** The runtime holds a time as ISO text. */
export function timeAt(milliseconds: LotValue, run: Run): string {
  const date = new Date(asDouble(milliseconds));
  return Number.isNaN(date.getTime()) ? run.fail(`${quoted(milliseconds)} is not a time.`) : date.toISOString();
}

/** Refuses an array with an item that is not of this type. An INT passes for a DOUBLE. */
export function checkItems(array: LotValue, type: VariableType, run: Run): LotValue {
  for (const item of Object.values(asArray(array, run).data).map(valueOfData)) {
    const fits = type in ITEM_TYPES ? ITEM_TYPES[type]?.includes(typeof item) : converts(item, type);
    if (!fits) run.fail(`${quoted(item)} cannot be an item of an ARRAY OF ${type}.`);
  }
  return array;
}

const ITEM_TYPES: Partial<Record<VariableType, readonly string[]>> = {
  STRING: ["string"],
  INT: ["bigint"],
  DOUBLE: ["bigint", "number"],
  BOOL: ["boolean"],
};

export function compileTypeTest(
  { operand, type, isNegated }: ExpressionOf<"type-test">,
  compile: CompileOperand,
): Evaluate {
  const value = compile(operand);
  return (run) => converts(value(run), type) !== isNegated;
}

export function converts(value: LotValue, type: VariableType): boolean {
  if (isEmpty(value)) return false;
  switch (type) {
    case "INT":
      return numberIn(value) !== undefined && !overflowsInt(value);
    case "DOUBLE":
      return numberIn(value) !== undefined;
    case "BOOL":
      return strictBoolOf(value) !== undefined;
    case "TIMESTAMP":
      // A number counts only within the years 2000 to 2100.
      if (!isMilliseconds(value)) return timeIn(value) !== undefined;
      return asDouble(value) >= Date.UTC(2000, 0) && asDouble(value) < Date.UTC(2101, 0);
    case "OBJECT":
      return isRecord(structureIn(value));
    case "ARRAY":
      return Array.isArray(structureIn(value));
    default:
      return true;
  }
}
