// Conditions that compare one value with literals, and the values for which they hold.
import type { ComparisonOperator, Expression } from "../../../src/syntax/tree/tree.js";
import { expressionsUnder, withoutBrackets } from "../../../src/syntax/tree/walk.js";
import { literalOf, sidesOf, spellingOf } from "../nodes.js";

type Literal = string | number;

export interface ValueTest {
  /** The spelling of the value that is tested, after the type of the literals. */
  readonly subject: string;
  readonly literals: readonly Literal[];
  readonly holdsFor: (value: Literal) => boolean;
}

const COMPARISONS: Partial<Record<ComparisonOperator, (a: Literal, b: Literal) => boolean>> = {
  "==": (a, b) => a === b,
  "!=": (a, b) => a !== b,
  "<": (a, b) => a < b,
  "<=": (a, b) => a <= b,
  ">": (a, b) => a > b,
  ">=": (a, b) => a >= b,
};

/** Undefined unless the whole condition is about one value. `text` is that of its cell. */
export function valueTestOf(text: string, condition: Expression): ValueTest | undefined {
  const test = withoutBrackets(condition);
  if (test.kind === "logical") {
    const parts = test.operands.map((operand) => valueTestOf(text, operand));
    const isWhole = parts.every((part) => part !== undefined);
    return isWhole && new Set(parts.map(({ subject }) => subject)).size === 1
      ? joined(test.operator, parts)
      : undefined;
  }
  if (test.kind !== "comparison") return undefined;
  const compare = COMPARISONS[test.operator];
  for (const [index, { side, other }] of sidesOf(test).entries()) {
    const literal = other.kind === "boolean" ? String(other.value) : literalOf(other);
    if (!compare || literal === undefined || literalOf(side) !== undefined) continue;
    // How the broker orders text is not known, and it may read `"1.0"` and `"01"` as `"1"`.
    if (typeof literal === "string" && (!/^[=!]=$/.test(test.operator) || /^(?:0\d+|-?\d*\.\d*)$/.test(literal)))
      continue;
    if (expressionsUnder([side]).some(({ kind }) => kind === "random")) continue;
    return {
      subject: `${other.kind === "boolean" ? "boolean" : typeof literal} ${spellingOf(text, side.span)}`,
      literals: [literal],
      holdsFor: (value) => (index === 0 ? compare(value, literal) : compare(literal, value)),
    };
  }
  return undefined;
}

/** Tests of one subject as one. */
export function joined(operator: "AND" | "OR", tests: readonly ValueTest[]): ValueTest {
  return {
    subject: tests[0]?.subject ?? "",
    literals: tests.flatMap(({ literals }) => literals),
    holdsFor: (value) => tests[operator === "AND" ? "every" : "some"]((test) => test.holdsFor(value)),
  };
}

/** Every other value passes the same tests as one of these: each literal, and a value in each gap around them. */
export function samplesFor({ literals }: ValueTest): Literal[] {
  const numbers = literals.filter((each) => typeof each === "number").sort((a, b) => a - b);
  if (numbers.length === 0) return [...literals, `${literals.join("")}.`];
  return [-Infinity, ...numbers.flatMap((each, index) => [each, (each + (numbers[index + 1] ?? Infinity)) / 2])];
}
