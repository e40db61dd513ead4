// `AS type`, and `IS type`.
import { isRecord } from "../../../source/data/json-text.js";
import type { ExpressionOf, VariableType } from "../../../syntax/tree/tree.js";
import type { Run } from "../../run.js";
import { memberAt, parseJsonPayload, parseJsonPath, structureIn } from "../../values/json.js";
import {
  asBool,
  asDouble,
  asInt,
  isEmpty,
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
    converts(value, type)
      ? cast(value, run)
      : run.fail(`\`${asString(value).slice(0, 100)}\` cannot be cast to ${type}.`);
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
        const whole = asInt(value);
        if (whole > 0x7fffffffn || whole < -0x80000000n) run.notice("wide-int");
        return whole;
      };
    case "TIMESTAMP":
    case "OBJECT":
    case "ARRAY":
      return (value, run) => {
        if (value instanceof Structure) return value;
        run.notice("opaque-cast");
        return asString(value);
      };
  }
}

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
    case "DOUBLE":
      return numberIn(value) !== undefined;
    case "BOOL":
      return strictBoolOf(value) !== undefined;
    case "TIMESTAMP":
      return timeIn(value) !== undefined;
    case "OBJECT":
      return isRecord(structureIn(value));
    case "ARRAY":
      return Array.isArray(structureIn(value));
    default:
      return true;
  }
}
