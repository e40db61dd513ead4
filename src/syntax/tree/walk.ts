// Ways through the syntax tree. Every list is in source order, a node before what it holds.
import { memoize } from "../../base/memoize.js";
import type {
  Block,
  BrokenDefinition,
  Clause,
  Decision,
  Definition,
  Expression,
  Field,
  Statement,
  Suffix,
} from "./tree.js";

/** The definition itself, or what could be read of a broken one. */
export function treeOf(definition: Definition | BrokenDefinition | undefined): Definition | undefined {
  return definition?.kind === "broken" ? definition.tree : definition;
}

/** The words of the lines that could not be read. Any of them may set or read a variable, or name a field. */
export const unreadWordsIn = memoize(
  (definition: Definition): ReadonlySet<string> => new Set(definition.unreadLines.flatMap(({ words }) => words)),
);

/** Whether every line that could not be read is a statement, so that its triggers, inputs, outputs and fields are known. */
export function hasWholeOutline(definition: Definition): boolean {
  return definition.unreadLines.every(({ owners }) => owners.length === 0);
}

/** Every statement of a definition, at any depth, error handlers included. */
export function statementsOf(definition: Definition): readonly Statement[] {
  return nodesOf(definition).statements;
}

/** Every expression of a definition, at any depth. A route's settings are not expressions. */
export function expressionsOf(definition: Definition): readonly Expression[] {
  return nodesOf(definition).expressions;
}

const nodesOf = memoize((definition: Definition) => {
  const statements: Statement[] = [];
  for (const body of bodiesOf(definition)) statementsUnder(body, statements);
  const expressions = expressionsUnder(rootsOf(definition));
  for (const statement of statements) expressionsUnder(operandsOf(statement), expressions);
  return { statements, expressions };
});

/** `statements`, and all the statements in their blocks. */
export function statementsUnder(statements: readonly Statement[], found: Statement[] = []): Statement[] {
  for (const statement of statements) {
    found.push(statement);
    for (const block of blocksOf(statement)) statementsUnder(block, found);
  }
  return found;
}

/** `expressions`, and all the expressions in them. */
export function expressionsUnder(expressions: readonly Expression[], found: Expression[] = []): Expression[] {
  for (const expression of expressions) {
    found.push(expression);
    expressionsUnder(childrenOf(expression), found);
  }
  return found;
}

/** `fields`, and their children at any depth. */
export function fieldsUnder(fields: readonly Field[], found: Field[] = []): Field[] {
  for (const field of fields) {
    found.push(field);
    fieldsUnder(field.children, found);
  }
  return found;
}

/** `blocks`, and the blocks in them at any depth. */
export function blocksUnder(blocks: readonly Block[], found: Block[] = []): Block[] {
  for (const block of blocks) {
    found.push(block);
    blocksUnder(block.blocks, found);
  }
  return found;
}

/** `decision`, and the decisions in its branches at any depth. */
export function decisionsUnder(decision: Decision): Decision[] {
  if (decision.kind !== "if") return [decision];
  const inner = [...decision.branches.map((branch) => branch.decision), ...present(decision.otherwise)];
  return [decision, ...inner.flatMap(decisionsUnder)];
}

export function withoutBrackets(expression: Expression): Expression {
  return expression.kind === "group" ? withoutBrackets(expression.inner) : expression;
}

const NONE: readonly never[] = [];

/** The blocks directly under a statement. */
export function blocksOf(statement: Statement): readonly (readonly Statement[])[] {
  switch (statement.kind) {
    case "if":
      return bodiesIn(statement.branches, statement.otherwise);
    case "switch":
      return bodiesIn(statement.cases, statement.otherwise);
    case "try":
      return [statement.body, statement.handler.body];
    case "repeat":
    case "for":
    case "while":
    case "error":
      return [statement.body];
    default:
      return NONE;
  }
}

/** The expressions that a statement holds itself, not those of its blocks. */
export function operandsOf(statement: Statement): readonly Expression[] {
  switch (statement.kind) {
    case "set":
      return statement.path.length === 0
        ? [statement.value]
        : [...statement.path.flatMap(suffixOperands), statement.value];
    case "publish-topic":
    case "keep-topic":
      return [statement.topic, statement.value];
    case "keep-setting":
      return [statement.name, statement.value];
    case "delete-setting":
      return [statement.name];
    case "send-model":
      return [...present(statement.topic), ...statement.fields.map(({ value }) => value)];
    case "call-action":
    case "call-service":
      return statement.args.map(({ value }) => value);
    case "call-python":
      return statement.args;
    case "trigger-route":
      return [statement.data, statement.event];
    case "if":
      return statement.branches.map(({ condition }) => condition);
    case "repeat":
      return [statement.until];
    case "switch":
      return [statement.subject, ...statement.cases.map(({ condition }) => condition)];
    case "for":
      return [statement.items];
    case "while":
      return [statement.condition];
    case "mutate":
      return [statement.target];
    case "storage":
      return present(statement.when);
    case "try":
    case "break":
    case "continue":
    case "error":
      return NONE;
  }
}

/** The expressions directly inside an expression. */
export function childrenOf(expression: Expression): readonly Expression[] {
  switch (expression.kind) {
    case "get-topic":
    case "bound-topic":
    case "collection":
    case "topic-exists":
    case "aggregate":
      return [expression.topic];
    case "get-json":
      return [expression.path, expression.source];
    case "get-env":
    case "get-secret":
      return [expression.name];
    case "get-model":
      return present(expression.where);
    case "get-proto":
      return [expression.field, expression.source];
    case "timestamp":
      return present(expression.format);
    case "random":
      return present(expression.low, expression.high);
    case "filter":
    case "split":
      return present<Expression>(expression.source, expression.pattern);
    case "replace":
      return [expression.search, expression.replacement, expression.source];
    case "trim":
    case "negate":
    case "not":
    case "cast":
    case "type-test":
      return [expression.operand];
    case "chain":
      return [expression.first, ...expression.steps];
    case "array":
      return expression.items;
    case "object":
      return expression.entries.flatMap(({ key, value }): Expression[] => [key, value]);
    case "group":
      return [expression.inner];
    case "arithmetic":
      return [expression.first, ...expression.steps.map(({ operand }) => operand)];
    case "logical":
      return expression.operands;
    case "comparison":
      return [expression.left, expression.right];
    case "user-in-group":
      return [expression.group];
    case "conditional":
      return [
        ...expression.branches.flatMap(({ condition, value }) => [condition, value]),
        ...present(expression.otherwise),
      ];
    case "access":
      return [expression.target, ...expression.suffixes.flatMap(suffixOperands)];
    case "function":
      return expression.args;
    default:
      return NONE;
  }
}

function suffixOperands(suffix: Suffix): readonly Expression[] {
  return suffix.kind === "index" ? [suffix.index] : (suffix.args ?? NONE);
}

function bodiesOf(definition: Definition): (readonly Statement[])[] {
  switch (definition.kind) {
    case "action":
      return bodiesIn(definition.handlers, definition.onError);
    case "model":
      return [definition.storage, definition.onError?.body ?? NONE];
    case "route":
      return [...blocksUnder(definition.blocks), definition].map(({ onError }) => onError?.body ?? NONE);
    case "rule":
      return decisionsUnder(definition.decision).map((each) => (each.kind === "deny" ? each.afterwards : NONE));
    default:
      return [];
  }
}

function bodiesIn(clauses: readonly Pick<Clause, "body">[], last: Clause | undefined): (readonly Statement[])[] {
  const bodies = clauses.map(({ body }) => body);
  if (last) bodies.push(last.body);
  return bodies;
}

/** The expressions of a definition that belong to no statement. */
function rootsOf(definition: Definition): readonly Expression[] {
  switch (definition.kind) {
    case "model":
      return fieldsUnder(definition.fields).flatMap(({ source, fallback }) => present(source, fallback));
    case "rule":
      return decisionsUnder(definition.decision).flatMap((each) =>
        each.kind === "if" ? each.branches.map(({ condition }) => condition) : [],
      );
    default:
      return NONE;
  }
}

function present<Item>(...items: (Item | undefined)[]): Item[] {
  return items.filter((item) => item !== undefined);
}
