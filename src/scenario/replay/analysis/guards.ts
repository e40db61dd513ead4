import { memoize } from "../../../base/memoize.js";
import type { Definition, Statement } from "../../../syntax/tree/tree.js";
import { blocksOf, statementsOf, statementsUnder } from "../../../syntax/tree/walk.js";

/** The statements whose operands or answers decide whether `statement` runs, once its definition does. */
export function guardsOf(definition: Definition, statement: Statement): readonly Statement[] {
  return guardsIn(definition).get(statement) ?? [];
}

const guardsIn = memoize((definition: Definition) => {
  const guards = new Map<Statement, readonly Statement[]>();
  // A statement comes before those in its blocks.
  for (const outer of statementsOf(definition)) {
    const inner = [...(guards.get(outer) ?? []), outer, ...exitsOf(outer)];
    for (const statement of blocksOf(outer).flat()) guards.set(statement, inner);
  }
  // Whether `ON ERROR` runs depends on every call that can fail.
  if (definition.kind === "action" && definition.onError) {
    const calls = statementsUnder(definition.handlers.flatMap(({ body }) => body)).filter(isOutsideCall);
    for (const statement of statementsUnder(definition.onError.body)) {
      guards.set(statement, [...(guards.get(statement) ?? []), ...calls]);
    }
  }
  return guards;
});

/** What can end the block of a loop or a `TRY` early. */
function exitsOf(statement: Statement): Statement[] {
  if (statement.kind === "try") return statementsUnder(statement.body).filter(isOutsideCall);
  if (statement.kind !== "for" && statement.kind !== "while" && statement.kind !== "repeat") return [];
  const leaves = (each: Statement): boolean =>
    statementsUnder([each]).some(({ kind }) => kind === "break" || kind === "continue");
  return statementsUnder(statement.body).filter(leaves);
}

function isOutsideCall({ kind }: Statement): boolean {
  return kind === "call-python" || kind === "call-service";
}
