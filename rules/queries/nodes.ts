// Small questions about the syntax tree that several rules ask.
import { memoize } from "../../src/base/memoize.js";
import { textAt, type Span } from "../../src/base/span.js";
import type { ProjectCell } from "../../src/project/project.js";
import { tokensOf } from "../../src/syntax/scan/scanner.js";
import type { Definition, DefinitionOf, Expression, ExpressionOf, Field, Name } from "../../src/syntax/tree/tree.js";
import { childrenOf, expressionsOf, withoutBrackets } from "../../src/syntax/tree/walk.js";

export function ofKind<Kind extends Definition["kind"]>(
  definitions: readonly Definition[],
  kind: Kind,
): readonly DefinitionOf<Kind>[] {
  return definitions.filter((each): each is DefinitionOf<Kind> => each.kind === kind);
}

/** The definitions that rules judge. Too little is known of agents, things, panels and themes. */
export function judged(
  definitions: readonly Definition[],
): readonly DefinitionOf<"action" | "model" | "route" | "rule">[] {
  return definitions.filter(
    (each) => each.kind === "action" || each.kind === "model" || each.kind === "route" || each.kind === "rule",
  );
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

/** The value of a string, or of a number with its sign. */
export function literalOf(expression: Expression): string | number | undefined {
  const value = withoutBrackets(expression);
  if (value.kind === "negate") return value.operand.kind === "number" ? -value.operand.value : undefined;
  return value.kind === "string" ? value.text : value.kind === "number" ? value.value : undefined;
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

/** The name that the user wrote: for the child of a Thing, that of its clause. */
export function writtenNameOf({ expanded }: ProjectCell, { name }: Definition): Name {
  return expanded ? { text: expanded.child.clause.name.text, span: name.span } : name;
}

/** Each field at any depth, with the names that lead to it from the model. */
export function fieldPathsUnder(
  fields: readonly Field[],
  above: readonly string[] = [],
): { name: Name; path: string[] }[] {
  return fields.flatMap(({ name, children }) => {
    const path = [...above, name.text];
    return [{ name, path }, ...fieldPathsUnder(children, path)];
  });
}
