// Picks definitions, statements and expressions by kind. Each definition is walked once, however many rules ask.
import { groupBy } from "../../src/base/group-by.js";
import { memoize } from "../../src/base/memoize.js";
import { textAt, type Span } from "../../src/base/span.js";
import { tokensOf } from "../../src/syntax/scanner.js";
import type {
  Definition,
  DefinitionOf,
  Expression,
  ExpressionOf,
  Statement,
  StatementOf,
} from "../../src/syntax/tree.js";
import { childrenOf, expressionsOf, statementsOf, withoutBrackets } from "../../src/syntax/walk.js";

const NONE: readonly never[] = [];

export function ofKind<Kind extends Definition["kind"]>(
  definitions: readonly Definition[],
  ...kinds: Kind[]
): DefinitionOf<Kind>[] {
  return definitions.filter((definition): definition is DefinitionOf<Kind> => kinds.includes(definition.kind as Kind));
}

/** The definitions that rules judge. Too little is known of agents, things, panels and themes. */
export function judged(definitions: readonly Definition[]): DefinitionOf<"action" | "model" | "route" | "rule">[] {
  return ofKind(definitions, "action", "model", "route", "rule");
}

const expressionsByKind = memoize((definition: Definition) => groupBy(expressionsOf(definition), ({ kind }) => kind));

export function findExpressions<Kind extends Expression["kind"]>(
  definition: Definition,
  kind: Kind,
): readonly ExpressionOf<Kind>[] {
  return (expressionsByKind(definition).get(kind) ?? NONE) as readonly ExpressionOf<Kind>[];
}

const statementsByKind = memoize((definition: Definition) => groupBy(statementsOf(definition), ({ kind }) => kind));

export function findStatements<Kind extends Statement["kind"]>(
  definition: Definition,
  kind: Kind,
): readonly StatementOf<Kind>[] {
  return (statementsByKind(definition).get(kind) ?? NONE) as readonly StatementOf<Kind>[];
}

/** For each expression that lies in another, that other. */
export const parentsIn = memoize((definition: Definition): ReadonlyMap<Expression, Expression> => {
  const parents = new Map<Expression, Expression>();
  for (const parent of expressionsOf(definition)) {
    for (const child of childrenOf(parent)) parents.set(child, parent);
  }
  return parents;
});

/** The value that is left once brackets and casts are taken away. */
export function withoutCasts(expression: Expression): Expression {
  let inner = expression;
  while (inner.kind === "group" || inner.kind === "cast") inner = inner.kind === "group" ? inner.inner : inner.operand;
  return inner;
}

/** Each side of a comparison, without its brackets, beside the other. */
export function sidesOf({ left, right }: ExpressionOf<"comparison">): { side: Expression; other: Expression }[] {
  const [a, b] = [withoutBrackets(left), withoutBrackets(right)];
  return [
    { side: a, other: b },
    { side: b, other: a },
  ];
}

/** Equal for two pieces of LoT that differ only in white space and comments. */
export function spellingOf(text: string, span: Span): string {
  return tokensOf(textAt(text, span))
    .map((token) => token.text)
    .join(" ");
}
