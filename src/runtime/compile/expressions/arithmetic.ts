// Arithmetic, comparisons and the four functions, with the broker's quirks in division.
import type { ArithmeticOperator, ArithmeticStep, Expression, ExpressionOf } from "../../../syntax/tree/tree.js";
import { withoutBrackets } from "../../../syntax/tree/walk.js";
import type { Run } from "../../run.js";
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
import { asDouble, asInt, asString, type LotValue } from "../../values/value.js";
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
    for (const apply of compiled) value = apply(value, run);
    return value;
  };
}

/** Applies an operator and its right operand to the value so far. */
type Apply = (left: LotValue, run: Run) => LotValue;

function compileStep(step: ArithmeticStep, followsCastRead: boolean, scope: Scope, compile: CompileOperand): Apply {
  const { operator, operand: node } = step;
  if (operator === "/" && node.kind === "cast" && node.operand.kind === "number") {
    // A cast after a literal divisor applies to the quotient, so `10 / 4 AS DOUBLE` is 2.
    const quotient = compileStep({ ...step, operand: node.operand }, followsCastRead, scope, compile);
    const cast = casterTo(node.type, scope.isStrict);
    return (left, run) => cast(quotient(left, run), run);
  }
  const bare = withoutBrackets(node);
  if (operator === "/" && bare.kind === "arithmetic" && bare.steps.some((each) => "*/".includes(each.operator))) {
    return compileDivisionByProduct(bare, scope, compile);
  }
  const [operate, operand] = [OPERATIONS[operator], compile(node)];
  if (node.kind !== "number" || !node.isInteger) return (left, run) => operate(left, operand(run), run);
  if (operator === "/" && followsCastRead) return (left, run) => divideCastRead(left, operand(run), run);
  // Beside a DOUBLE, the literal need not be turned from a bigint at every run.
  return (left, run) => operate(left, typeof left === "number" ? node.value : operand(run), run);
}

/** Broker 2.14 divides a read that is cast in place as an INT, even after `AS DOUBLE`. No source says when that ended. */
const divideCastRead: BinaryOperation = (left, right, run) => {
  if (run.broker.does("divide-cast-reads-as-ints") === false) return divide(left, right, run);
  const quotient = asInt(left) / divisor(asInt(right), run);
  if (Number(quotient) !== asDouble(left) / asDouble(right)) run.notice("cast-read-division");
  return quotient;
};

/** `a / (b * c)`, which broker 2.22.0 works out as `a / b * c`. */
function compileDivisionByProduct(product: ExpressionOf<"arithmetic">, scope: Scope, compile: CompileOperand): Apply {
  const first = compile(product.first);
  const rest = product.steps.map((step, index) =>
    compileStep(step, index === 0 && isCastRead(product.first), scope, compile),
  );
  const applyRest: Apply = (left, run) => rest.reduce((value, apply) => apply(value, run), left);
  return (left, run) =>
    run.hasFault("ignore-divisor-brackets", "bracketed-divisor")
      ? applyRest(divide(left, first(run), run), run)
      : divide(left, applyRest(first(run), run), run);
}

function isCastRead(node: Expression): boolean {
  const bare = withoutBrackets(node);
  return bare.kind === "cast" && ["payload", "get-topic", "get-json"].includes(withoutBrackets(bare.operand).kind);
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
