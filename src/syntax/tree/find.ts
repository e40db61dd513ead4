// Picks the statements and expressions of a definition by kind. Each definition is walked once, however many ask.
import { groupBy } from "../../base/group-by.js";
import { memoize } from "../../base/memoize.js";
import type { Expression, ExpressionOf } from "./expression-tree.js";
import type { Statement, StatementOf } from "./statement-tree.js";
import type { Definition } from "./tree.js";
import { expressionsOf, statementsOf } from "./walk.js";

const NONE: readonly never[] = [];

export function findExpressions<Kind extends Expression["kind"]>(
  definition: Definition,
  kind: Kind,
): readonly ExpressionOf<Kind>[] {
  return (expressionsByKind(definition).get(kind) ?? NONE) as readonly ExpressionOf<Kind>[];
}

const expressionsByKind = memoize((definition: Definition) => groupByKind(expressionsOf(definition)));

export function findStatements<Kind extends Statement["kind"]>(
  definition: Definition,
  kind: Kind,
): readonly StatementOf<Kind>[] {
  return (statementsByKind(definition).get(kind) ?? NONE) as readonly StatementOf<Kind>[];
}

const statementsByKind = memoize((definition: Definition) => groupByKind(statementsOf(definition)));

function groupByKind<Node extends { readonly kind: string }>(
  nodes: readonly Node[],
): ReadonlyMap<string, readonly Node[]> {
  return groupBy(nodes, ({ kind }) => kind);
}
