import type { Action, StringLiteral, Trigger } from "../../src/syntax/tree.js";

export function triggersOf(action: Action): Trigger[] {
  return action.handlers.flatMap(({ triggers }) => triggers);
}

/** The filters of `ON TOPIC` and `ON CHANGE`, the only triggers that bring a message. */
export function messageFiltersOf(action: Action): StringLiteral[] {
  return triggersOf(action).flatMap((trigger) =>
    trigger.kind === "topic" || trigger.kind === "change" ? [trigger.filter] : [],
  );
}
