// Operators, and the way down to the values between them. The conditions of access rules are read here too.
import { replace } from "../../base/edit.js";
import { LIMITS } from "../../base/limits.js";
import { spanOver } from "../../base/span.js";
import { Fault } from "../errors/fault.js";
import { nestedTooDeeply } from "../scan/lexical-problems.js";
import type { Phrase } from "../match/phrase.js";
import { readAtom } from "./read-atom.js";
import { optional, readCastType, readName, readString } from "./read-token.js";
import type { Reading } from "./reading.js";
import type { ArithmeticOperator, ComparisonOperator, ConditionalBranch, Expression, Suffix } from "../tree/tree.js";

/** One level of brackets can hold an operator of each precedence, each a level of the tree. */
const DEEPEST_TREE = LIMITS.nesting * 6;

export function readExpression(phrase: Phrase, reading: Reading): Expression {
  if (++reading.depth > DEEPEST_TREE) throw new Fault(nestedTooDeeply(phrase.first));
  const expression = readOperation(phrase, reading);
  reading.depth--;
  return expression;
}

/** The values of a phrase that ends in `( a, b )`. */
export function readArguments(phrase: Phrase, reading: Reading): Expression[] {
  return phrase
    .inside("expressions")
    .partsAs("expressions")
    .map((each) => readExpression(each, reading));
}

export function readSuffix(phrase: Phrase, reading: Reading): Suffix {
  const { span } = phrase;
  if (phrase.rule === "index")
    return { kind: "index", index: readExpression(phrase.inside("expression"), reading), span };
  const args = optional(phrase.find("arguments"), (list) => readArguments(list, reading));
  return { kind: "member", name: readName(phrase.at(0)), args, span };
}

function readOperation(phrase: Phrase, reading: Reading): Expression {
  switch (phrase.rule) {
    case "sum":
    case "product":
    case "path":
    case "ruleText":
      return readArithmetic(phrase, reading);
    case "comparison":
    case "ruleComparison":
    case "topicTest":
      return readComparison(phrase, reading);
    case "postfix":
      return readPostfix(phrase, reading);
    case "primary":
    case "pathStart":
    case "pathPiece":
      return readAccess(phrase, reading);
    case "conditional":
      return readConditional(phrase, reading);
    case "or":
    case "and":
    case "condition":
    case "conjunction":
      return readLogical(phrase, reading);
    case "not":
    case "ruleNot":
      if (phrase.rule === "not") reading.newer(phrase.first, "NOT");
      return { kind: "not", operand: readExpression(phrase.at(0), reading), span: phrase.span };
    case "negation":
      return { kind: "negate", operand: readExpression(phrase.at(0), reading), span: phrase.span };
    case "userInGroup":
      return { kind: "user-in-group", group: readString(phrase.at(0)), span: phrase.span };
    case "userHas":
      if (reading.place !== "rule") reading.form("rule-test", phrase.span);
      return { kind: "user-has", permission: readName(phrase.at(0)), span: phrase.span };
    case "modelTest":
      reading.newer(phrase.span, "PAYLOAD IS");
      return {
        kind: "model-test",
        model: readName(phrase.at(0)),
        isNegated: !!phrase.terminal("NOT"),
        span: phrase.span,
      };
    default:
      return readAtom(phrase, reading, readExpression);
  }
}

function readLogical(phrase: Phrase, reading: Reading): Expression {
  const operands = phrase.parts.map((part) => readExpression(part, reading));
  return { kind: "logical", operator: phrase.terminal("OR") ? "OR" : "AND", operands, span: phrase.span };
}

function readArithmetic(phrase: Phrase, reading: Reading): Expression {
  const first = readExpression(phrase.at(0), reading);
  const steps = phrase.terminals.map(({ symbol, start, end }, index) => ({
    operator: symbol as ArithmeticOperator,
    operatorSpan: { start, end },
    operand: readExpression(phrase.at(index + 1), reading),
  }));
  return { kind: "arithmetic", first, steps, span: phrase.span };
}

const OPERATORS: Readonly<Record<string, ComparisonOperator>> = {
  "=": "==",
  EQUAL: "==",
  EQUALS: "==",
  IS: "==",
  "IS NOT": "!=",
  "NOT EQUAL": "!=",
  "NOT EQUALS": "!=",
  ABOVE: ">",
  "GREATER THAN": ">",
  BELOW: "<",
  "LESS THAN": "<",
  CONTAINS: "contains",
  "NOT CONTAINS": "not-contains",
  MATCHES: "matches",
  "NOT MATCHES": "not-matches",
  "MATCHES REGEX": "matches-regex",
  "NOT MATCHES REGEX": "not-matches-regex",
};

function readComparison(phrase: Phrase, reading: Reading): Expression {
  const { span } = phrase;
  const left = readExpression(phrase.at(0), reading);
  const test = phrase.at(1);
  if (test.rule === "typeTest") {
    reading.newer(test.span, `IS ${test.last.text}`);
    return {
      kind: "type-test",
      operand: left,
      type: readCastType(test.at(0)),
      isNegated: !!test.terminal("NOT"),
      span,
    };
  }
  const words = test.at(0);
  if (words.rule === "operator") noteOperator(words, reading);
  const { spelling } = words;
  const operator = OPERATORS[spelling] ?? (spelling as ComparisonOperator);
  return {
    kind: "comparison",
    left,
    operator,
    operatorSpan: words.span,
    right: readExpression(test.at(1), reading),
    span,
  };
}

function noteOperator({ spelling, span, terminals }: Phrase, reading: Reading): void {
  const contraction = terminals.find(({ text }) => text.includes("'"));
  if (contraction) reading.newer(contraction, contraction.text);
  else if (spelling === "=") reading.form("single-equals", span, replace(span, "=="));
  else if (spelling === "EQUAL") reading.form("equal-word", span, replace(span, "EQUALS"));
  else if (spelling === "MATCHES") reading.form("plain-matches", span, replace(span, "=="));
  else if (spelling === "NOT CONTAINS") reading.form("negated-operator", span);
  else if (spelling === "NOT EQUAL" || spelling === "IS NOT")
    reading.form("negated-operator", span, replace(span, "!="));
}

function readPostfix(phrase: Phrase, reading: Reading): Expression {
  const steps = phrase.parts.slice(1);
  if (reading.depth + steps.length > DEEPEST_TREE) throw new Fault(nestedTooDeeply(phrase.first));
  reading.depth += steps.length;
  let operand = readExpression(phrase.at(0), reading);
  reading.depth -= steps.length;
  for (const step of steps) {
    const span = spanOver(operand.span, step.last);
    operand =
      step.rule === "trim"
        ? { kind: "trim", operand, span }
        : { kind: "cast", operand, type: readCastType(step.at(0)), span };
  }
  return operand;
}

function readAccess(phrase: Phrase, reading: Reading): Expression {
  const start = phrase.at(0);
  const target = readAccessTarget(start, reading);
  const suffixes = phrase.parts.slice(1).map((suffix) => readSuffix(suffix, reading));
  const isFieldPath =
    reading.place === "model" &&
    target.kind === "name" &&
    suffixes.every((suffix) => suffix.kind === "member" && !suffix.args && /[a-z]/.test(suffix.name.text));
  if (!isFieldPath) reading.newer(phrase.span, phrase.at(1).rule === "index" ? "[index]" : ".member");
  return { kind: "access", target, suffixes, span: phrase.span };
}

/** Before a suffix, a bare name needs no braces, and `TIMESTAMP` no format. */
function readAccessTarget(phrase: Phrase, reading: Reading): Expression {
  const { rule, span } = phrase;
  if (rule === "name" || rule === "result") return { kind: "name", name: readName(phrase), span };
  return rule === "timestamp" && phrase.parts.length === 0
    ? { kind: "timestamp", span }
    : readExpression(phrase, reading);
}

function readConditional(phrase: Phrase, reading: Reading): Expression {
  const values = phrase.parts.map((part) => readExpression(part, reading));
  const branches: ConditionalBranch[] = [];
  for (let index = 0; index < values.length; index += 2) {
    const [condition, value] = [values[index], values[index + 1]];
    if (condition && value) branches.push({ condition, value });
  }
  const otherwise = values.length % 2 === 1 ? values.at(-1) : undefined;
  if (!otherwise) reading.form("if-without-else", phrase.first);
  return { kind: "conditional", branches, otherwise, span: phrase.span };
}
