// What kind of value an expression of an action has, as far as the source settles it.
import { memoize } from "../../../src/base/memoize.js";
import type { Span } from "../../../src/base/span.js";
import type {
  Action,
  ArithmeticOperator,
  Expression,
  ExpressionOf,
  StatementOf,
  VariableType,
} from "../../../src/syntax/tree/tree.js";
import { expressionsUnder } from "../../../src/syntax/tree/walk.js";
import { variablesOf } from "../../../src/language/variables.js";

/** `raw` is the text of a read that has no cast, which the broker takes for a number only beside one. */
export type ValueKind = "raw" | "int" | "double" | "text" | "bool" | "unknown";

export function isNumeric(kind: ValueKind): boolean {
  return kind === "int" || kind === "double";
}

export function kindOf(action: Action, expression: Expression): ValueKind {
  return evaluate(expression, variableKindsOf(action), "unknown") ?? "unknown";
}

export interface Operation {
  readonly operator: ArithmeticOperator;
  readonly left: Operand;
  readonly right: Operand;
  readonly result: ValueKind;
}

export interface Operand {
  readonly kind: ValueKind;
  readonly span: Span;
  /** Undefined for the result so far, which is on the left of every operator but the first. */
  readonly expression?: Expression;
}

/** The steps of a sum or product, each with both its operands. */
export function operationsOf(action: Action, { first, steps }: ExpressionOf<"arithmetic">): Operation[] {
  let left = operandOf(action, first);
  return steps.map(({ operator, operand }) => {
    const right = operandOf(action, operand);
    const operation = { operator, left, right, result: combine(left.kind, operator, right.kind) };
    left = { kind: operation.result, span: { start: first.span.start, end: operand.span.end } };
    return operation;
  });
}

export function operandOf(action: Action, expression: Expression): Operand {
  return { kind: kindOf(action, expression), span: expression.span, expression };
}

/**
 * A variable may be set from itself or from a later one, so kinds start out undecided and widen until nothing changes.
 * Each widens at most three times, which keeps the work in proportion to the action.
 */
const variableKindsOf = memoize((action: Action): ReadonlyMap<string, ValueKind> => {
  const kinds = new Map<string, ValueKind>();
  const pending = new Set<StatementOf<"set">>();
  const readers = new Map<string, StatementOf<"set">[]>();
  const widen = (name: string, kind: ValueKind | undefined): void => {
    const before = kinds.get(name);
    if (kind === undefined || kind === before) return;
    const after = before === undefined ? kind : isNumeric(before) && isNumeric(kind) ? "double" : "unknown";
    if (after === before) return;
    kinds.set(name, after);
    for (const reader of readers.get(name) ?? []) pending.add(reader);
  };

  for (const { name, writes } of variablesOf(action).values()) {
    readers.set(name, []);
    if (writes.length === 0) widen(name, "unknown");
    for (const write of writes) {
      if (write.kind === "input") widen(name, kindOfType(write.input.type));
      else if (write.kind !== "set" || write.statement.path.length > 0) widen(name, "unknown");
      else if (write.statement.type) widen(name, kindOfType(write.statement.type));
      else pending.add(write.statement);
    }
  }
  for (const statement of pending) {
    for (const part of expressionsUnder([statement.value])) {
      if (part.kind === "variable") readers.get(part.name.text)?.push(statement);
    }
  }
  for (const statement of pending) {
    pending.delete(statement);
    widen(statement.name.text, evaluate(statement.value, kinds, undefined));
  }
  return kinds;
});

/** A variable that is not in `kinds` counts as `undecided`, and so may the whole. */
function evaluate(
  expression: Expression,
  kinds: ReadonlyMap<string, ValueKind>,
  undecided: "unknown" | undefined,
): ValueKind | undefined {
  switch (expression.kind) {
    case "payload":
    case "get-topic":
    case "get-json":
    case "get-env":
      return "raw";
    case "number":
      return expression.isInteger ? "int" : "double";
    case "string":
    case "topic-position":
      return "text";
    case "boolean":
    case "comparison":
      return "bool";
    case "cast":
      return kindOfType(expression.type);
    case "variable":
      return kinds.get(expression.name.text) ?? undecided;
    case "group":
      return evaluate(expression.inner, kinds, undecided);
    case "negate": {
      const kind = evaluate(expression.operand, kinds, undecided);
      return kind && combine("int", "-", kind);
    }
    case "arithmetic": {
      let left = evaluate(expression.first, kinds, undecided);
      for (const { operator, operand } of expression.steps) {
        const right = evaluate(operand, kinds, undecided);
        const isText = operator === "+" && (left === "text" || right === "text");
        left = isText ? "text" : left && right && combine(left, operator, right);
      }
      return left;
    }
    default:
      return "unknown";
  }
}

function combine(left: ValueKind, operator: ArithmeticOperator, right: ValueKind): ValueKind {
  if (operator === "+" && (left === "text" || right === "text")) return "text";
  if (!isNumeric(left) || !isNumeric(right)) return "unknown";
  return left === "int" && right === "int" ? "int" : "double";
}

const KIND_OF_TYPE: Partial<Record<VariableType, ValueKind>> = {
  INT: "int",
  DOUBLE: "double",
  STRING: "text",
  BOOL: "bool",
};

function kindOfType(type: VariableType): ValueKind {
  return KIND_OF_TYPE[type] ?? "unknown";
}
