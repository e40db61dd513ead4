// Arithmetic and comparison.
import type { Run } from "../run.js";
import { asBool, isEmpty, numberIn, RawText, asString, type LotValue } from "./value.js";

export type BinaryOperation = (left: LotValue, right: LotValue, run: Run) => LotValue;

export const add: BinaryOperation = (left, right) => {
  if (typeof left === "number" && typeof right === "number") return left + right;
  const [a, b] = [addendOf(left), addendOf(right)];
  if (a === undefined || b === undefined) return asString(left) + asString(right);
  return typeof a === "bigint" && typeof b === "bigint" ? BigInt.asIntN(64, a + b) : Number(a) + Number(b);
};

function addendOf(value: LotValue): bigint | number | undefined {
  return typeof value === "string" || typeof value === "boolean" ? undefined : numberIn(value);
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
    if (a % divisor(b, run) !== 0n) run.notice("integer-division");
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
    if (typeof a === "bigint" && typeof b === "bigint") return BigInt.asIntN(64, onInts(a, b, run));
    return onDoubles(Number(a), Number(b));
  };
}

export function numericOperand(value: LotValue, run: Run): bigint | number {
  const number = numberIn(value);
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
