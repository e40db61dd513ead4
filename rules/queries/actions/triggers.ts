import type { Action, StringLiteral, Trigger } from "../../../src/syntax/tree/tree.js";

export function triggersOf({ handlers }: Action): readonly Trigger[] {
  return handlers.length === 1 && handlers[0] ? handlers[0].triggers : handlers.flatMap(({ triggers }) => triggers);
}

/** The filters of `ON TOPIC` and `ON CHANGE`, the only triggers that bring a message. */
export function messageFiltersOf(action: Action): StringLiteral[] {
  return triggersOf(action)
    .filter((trigger) => trigger.kind === "topic" || trigger.kind === "change")
    .map(({ filter }) => filter);
}
