// Arithmetic, comparisons and the four functions, with the broker's quirks in division.
import type { ArithmeticOperator, ArithmeticStep, Expression, ExpressionOf } from "../../../syntax/tree/tree.js";
import { withoutBrackets } from "../../../syntax/tree/walk.js";
import {
  add,
  areEqual,
  divide,
  divisor,
  multiply,
  numericOperand,
  order,
  remainder,
  subtract,
  type BinaryOperation,
} from "../../values/operators.js";
import { newRegexMatcher } from "../../values/regex-matcher.js";
import { asDouble, asInt, asString } from "../../values/value.js";
import type { CompileOperand, Evaluate, Scope } from "../scope.js";
import { casterTo } from "./casts.js";

const OPERATIONS: Readonly<Record<ArithmeticOperator, BinaryOperation>> = {
  "+": add,
  "-": subtract,
  "*": multiply,
  "/": divide,
  "%": remainder,
};

export function compileArithmetic(
  { first, steps }: ExpressionOf<"arithmetic">,
  scope: Scope,
  compile: CompileOperand,
): Evaluate {
  const start = compile(first);
  const compiled = steps.map((step, index) => compileStep(step, index === 0 && isCastRead(first), scope, compile));
  return (run) => {
    let value = start(run);
    for (const { operate, operand } of compiled) value = operate(value, operand(run), run);
    return value;
  };
}

function compileStep(
  step: ArithmeticStep,
  followsCastRead: boolean,
  scope: Scope,
  compile: CompileOperand,
): { operate: BinaryOperation; operand: Evaluate } {
  const { operator, operand: node } = step;
  if (operator === "/" && node.kind === "cast" && node.operand.kind === "number") {
    // A cast after a literal divisor applies to the quotient, so `10 / 4 AS DOUBLE` is 2.
    const { operate, operand } = compileStep({ ...step, operand: node.operand }, followsCastRead, scope, compile);
    const cast = casterTo(node.type, scope.isStrict);
    return { operand, operate: (left, right, run) => cast(operate(left, right, run), run) };
  }
  const operand = compile(node);
  if (node.kind === "number" && node.isInteger) {
    if (operator === "/" && followsCastRead) return { operand, operate: divideCastRead };
    // Beside a DOUBLE, the literal need not be turned from a bigint at every run.
    const [operate, { value }] = [OPERATIONS[operator], node];
    return { operand, operate: (left, right, run) => operate(left, typeof left === "number" ? value : right, run) };
  }
  return { operand, operate: operator === "/" && isBracketedProduct(node) ? divideByProduct : OPERATIONS[operator] };
}

/** Broker 2.14 divides a read that is cast in place as an INT, even after `AS DOUBLE`. */
const divideCastRead: BinaryOperation = (left, right, run) => {
  const quotient = asInt(left) / divisor(asInt(right), run);
  if (Number(quotient) !== asDouble(left) / asDouble(right)) run.notice("cast-read-division");
  return quotient;
};

const divideByProduct: BinaryOperation = (left, right, run) => {
  run.notice("bracketed-divisor");
  return divide(left, right, run);
};

function isCastRead(node: Expression): boolean {
  const bare = withoutBrackets(node);
  return bare.kind === "cast" && ["payload", "get-topic", "get-json"].includes(withoutBrackets(bare.operand).kind);
}

function isBracketedProduct(node: Expression): boolean {
  const bare = withoutBrackets(node);
  return bare.kind === "arithmetic" && bare.steps.some(({ operator }) => operator === "*" || operator === "/");
}

export function compileComparison(node: ExpressionOf<"comparison">, scope: Scope, compile: CompileOperand): Evaluate {
  // In a rule, `TOPIC EXISTS t IS "v"` asks for the topic's value.
  const asked: Expression =
    scope.isRule && node.left.kind === "topic-exists" ? { ...node.left, kind: "get-topic" } : node.left;
  const [left, right] = [compile(asked), compile(node.right)];
  switch (node.operator) {
    case "==":
    case "matches":
      return (run) => areEqual(left(run), right(run));
    case "!=":
    case "not-matches":
      return (run) => !areEqual(left(run), right(run));
    case "<":
      return (run) => order(left(run), right(run)) < 0;
    case "<=":
      return (run) => order(left(run), right(run)) <= 0;
    case ">":
      return (run) => order(left(run), right(run)) > 0;
    case ">=":
      return (run) => order(left(run), right(run)) >= 0;
    case "contains":
    case "not-contains": {
      const wanted = node.operator === "contains";
      return (run) => asString(left(run)).includes(asString(right(run))) === wanted;
    }
    case "matches-regex":
    case "not-matches-regex": {
      const [wanted, match] = [node.operator === "matches-regex", newRegexMatcher()];
      return (run) => match(asString(left(run)), asString(right(run)), run).length > 0 === wanted;
    }
  }
}

export function compileFunction({ name, args }: ExpressionOf<"function">, compile: CompileOperand): Evaluate {
  const compiled = args.map((each) => compile(each));
  return (run) => {
    const [first, ...rest] = compiled.map((each) => numericOperand(each(run), run));
    if (first === undefined) return run.fail(`\`${name}\` was given no value.`);
    if (name === "MIN") return rest.reduce((least, each) => (each < least ? each : least), first);
    if (name === "MAX") return rest.reduce((most, each) => (each > most ? each : most), first);
    if (rest.length !== 1) return run.fail(`\`${name}\` takes two values.`);
    return Math.atan2(Number(first), Number(rest[0])) * (name === "ATAN2_DEG" ? 180 / Math.PI : 1);
  };
}
