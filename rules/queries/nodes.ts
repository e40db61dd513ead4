// Picks definitions, statements and expressions by kind. Each definition is walked once, however many rules ask.
import { groupBy } from "../../src/base/group-by.js";
import { memoize } from "../../src/base/memoize.js";
import { textAt, type Span } from "../../src/base/span.js";
import { tokensOf } from "../../src/syntax/scan/scanner.js";
import type {
  Definition,
  DefinitionOf,
  Expression,
  ExpressionOf,
  Statement,
  StatementOf,
} from "../../src/syntax/tree/tree.js";
import { childrenOf, expressionsOf, statementsOf, withoutBrackets } from "../../src/syntax/tree/walk.js";

const NONE: readonly never[] = [];

export function ofKind<Kind extends Definition["kind"]>(
  definitions: readonly Definition[],
  kind: Kind,
): readonly DefinitionOf<Kind>[] {
  return (definitionsByKind(definitions).get(kind) ?? NONE) as readonly DefinitionOf<Kind>[];
}

const definitionsByKind = memoize((definitions: readonly Definition[]) => byKind(definitions));

/** The definitions that rules judge. Too little is known of agents, things, panels and themes. */
export const judged = memoize(
  (definitions: readonly Definition[]): readonly DefinitionOf<"action" | "model" | "route" | "rule">[] =>
    definitions.filter(
      (each) => each.kind === "action" || each.kind === "model" || each.kind === "route" || each.kind === "rule",
    ),
);

export function findExpressions<Kind extends Expression["kind"]>(
  definition: Definition,
  kind: Kind,
): readonly ExpressionOf<Kind>[] {
  return (expressionsByKind(definition).get(kind) ?? NONE) as readonly ExpressionOf<Kind>[];
}

const expressionsByKind = memoize((definition: Definition) => byKind(expressionsOf(definition)));

export function findStatements<Kind extends Statement["kind"]>(
  definition: Definition,
  kind: Kind,
): readonly StatementOf<Kind>[] {
  return (statementsByKind(definition).get(kind) ?? NONE) as readonly StatementOf<Kind>[];
}

const statementsByKind = memoize((definition: Definition) => byKind(statementsOf(definition)));

function byKind<Node extends { readonly kind: string }>(nodes: readonly Node[]): ReadonlyMap<string, readonly Node[]> {
  return groupBy(nodes, ({ kind }) => kind);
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

/** Whether a string has a character that is likely meant as part of a regular expression. */
export function looksLikePattern({ text }: ExpressionOf<"string">): boolean {
  return /[$*[\\|^]/.test(text);
}

/** Equal for two pieces of LoT that differ only in white space and comments. */
export function spellingOf(text: string, span: Span): string {
  return tokensOf(textAt(text, span))
    .map((token) => token.text)
    .join(" ");
}
