import type { Span } from "../../../base/span.js";
import type { Action, Expression } from "../../../syntax/tree/tree.js";
import { expressionsOf, statementsOf, withoutBrackets } from "../../../syntax/tree/walk.js";

/**
 * The spans of valid LoT that fails on a broker of 2.14 or 2.22: a second call of one callable, `\"` in a string,
 * and a comparison with the text `"true"`.
 */
export function brokerFaultsOf(action: Action): Span[] {
  const calls = statementsOf(action).filter((statement) => statement.kind === "call-action");
  const repeated = calls.find(
    (call, index) => calls.findIndex((each) => each.action.text === call.action.text) < index,
  );
  const failing = expressionsOf(action).find((node) =>
    node.kind === "comparison"
      ? [node.left, node.right].some(spellsBool)
      : node.kind === "string" && node.text.includes('"'),
  );
  return [repeated, failing].flatMap((node) => node?.span ?? []);
}

function spellsBool(node: Expression): boolean {
  const bare = withoutBrackets(node);
  return bare.kind === "string" && (bare.text === "true" || bare.text === "false");
}
