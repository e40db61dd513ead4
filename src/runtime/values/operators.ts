// Arithmetic and comparison.
import { fitsInt } from "../../language/literals/int.js";
import type { Run } from "../run.js";
import { asBool, isEmpty, numberIn, quoted, RawText, asString, type LotValue } from "./value.js";

export type BinaryOperation = (left: LotValue, right: LotValue, run: Run) => LotValue;

export const add: BinaryOperation = (left, right, run) => {
  if (typeof left === "number" && typeof right === "number") return left + right;
  const isJoined =
    typeof left === "string" ||
    typeof right === "string" ||
    (!run.broker.does("check-arithmetic") && !(isAddend(left) && isAddend(right)));
  return isJoined ? asString(left) + asString(right) : addNumbers(left, right, run);
};

const addNumbers = numeric(
  (a, b) => a + b,
  (a, b) => a + b,
);

function isAddend(value: LotValue): boolean {
  return typeof value !== "boolean" && numberIn(value) !== undefined;
}

export const subtract = numeric(
  (a, b) => a - b,
  (a, b) => a - b,
);

export const multiply = numeric(
  (a, b) => a * b,
  (a, b) => a * b,
);

export const remainder = numeric(
  (a, b) => a % b,
  (a, b, run) => a % divisor(b, run),
);

export const divide = numeric(
  (a, b) => a / b,
  (a, b, run) => {
    if (a % divisor(b, run) !== 0n && !run.broker.does("check-arithmetic")) run.notice("integer-division");
    return a / b;
  },
);

export function divisor(value: bigint, run: Run): bigint {
  return value === 0n ? run.fail("An INT was divided by zero.") : value;
}

function numeric(
  onDoubles: (a: number, b: number) => number,
  onInts: (a: bigint, b: bigint, run: Run) => bigint,
): BinaryOperation {
  return (left, right, run) => {
    if (typeof left === "number" && typeof right === "number") return onDoubles(left, right);
    const [a, b] = [numericOperand(left, run), numericOperand(right, run)];
    if (typeof a !== "bigint" || typeof b !== "bigint") return onDoubles(Number(a), Number(b));
    const result = onInts(a, b, run);
    if (fitsInt(result)) return result;
    // An operand that is wider already, such as a time in milliseconds, is no INT that could overflow.
    if (fitsInt(a) && fitsInt(b)) {
      if (run.broker.does("check-arithmetic")) run.fail(`${result} does not fit the 32 bits of an INT.`);
      run.notice("wide-int");
    }
    return BigInt.asIntN(64, result);
  };
}

export function numericOperand(value: LotValue, run: Run): bigint | number {
  const number = numberIn(value);
  if (number !== undefined && value !== null) return number;
  if (run.broker.does("check-arithmetic")) run.fail(`${quoted(value)} is not a number.`);
  if (number === undefined) run.notice("text-as-zero");
  return number ?? 0n;
}

export function areEqual(left: LotValue, right: LotValue): boolean {
  if (isEmpty(left) || isEmpty(right)) {
    if (isEmpty(left) && isEmpty(right)) return true;
    return (left === undefined && asString(right) === "") || (right === undefined && asString(left) === "");
  }
  if (typeof left === "boolean" || typeof right === "boolean") return asBool(left) === asBool(right);
  if (isNumber(left) || isNumber(right)) return order(left, right) === 0;
  if (left instanceof RawText && right instanceof RawText && order(left, right) === 0) return true;
  return asString(left) === asString(right);
}

/** -1, 0 or 1; NaN, which fails every comparison, if a side is not numeric. */
export function order(left: LotValue, right: LotValue): number {
  const [a = NaN, b = NaN] = [numberIn(left), numberIn(right)];
  if (a < b) return -1;
  if (a > b) return 1;
  return a >= b ? 0 : NaN;
}

function isNumber(value: LotValue): value is bigint | number {
  return typeof value === "number" || typeof value === "bigint";
}
