import { memoize } from "../../../src/base/memoize.js";
import { renderTimestamp } from "../../../src/language/literals/date-pattern.js";
import { variablesOf, type Variable } from "../../../src/language/variables.js";
import type { Definition, Expression } from "../../../src/syntax/tree/tree.js";
import { withoutBrackets } from "../../../src/syntax/tree/walk.js";
import { literalOf } from "../nodes.js";

/** How far a chain of variables is followed. The limit also stops at a variable that is set from itself. */
const MOST_COPIES = 8;

/**
 * What an expression stands for, without brackets and casts that keep its text: for a variable that is only ever set
 * to one value, that value.
 */
export function onlyValueOf(definition: Definition, expression: Expression, copies = 0): Expression {
  const value = withoutBrackets(expression);
  if (value.kind === "cast" && (value.type === "STRING" || value.type === "OBJECT"))
    return onlyValueOf(definition, value.operand, copies);
  if (value.kind !== "variable" || definition.kind !== "action" || copies === MOST_COPIES) return value;
  const variable = variablesOf(definition).get(value.name.text);
  const given = variable && onlyAssignmentOf(variable);
  return given ? onlyValueOf(definition, given, copies + 1) : value;
}

/** A timestamp of any later time has the same form as one of this time. */
const A_RECENT_TIME = Date.UTC(2020, 10, 20, 20, 20, 20);

/** The text of a literal, or what a `TIMESTAMP` with a format looks like. */
export function sampleTextOf(value: Expression): string | undefined {
  if (value.kind === "timestamp") return value.format && String(renderTimestamp(A_RECENT_TIME, value.format.text));
  return literalOf(value)?.toString();
}

const onlyAssignmentOf = memoize(({ writes }: Variable): Expression | undefined => {
  const [first, ...others] = writes.map((write) =>
    write.kind === "set" && write.statement.path.length === 0 ? write.statement.value : undefined,
  );
  const isSameText = (other?: Expression): boolean =>
    first?.kind === "string" && other?.kind === "string" && other.text === first.text;
  return others.every(isSameText) ? first : undefined;
});
