import { isThingTemplate } from "../../broker/protocol/snapshot.js";
import type { Change } from "./change.js";

/** The order in which to undo `changes`: backwards, with the two exceptions below. */
export function inUndoOrder(changes: readonly Change[]): Change[] {
  const backwards = changes.toReversed();
  // Models go before actions: an action that is restored before its model would keep the model's new shape.
  const models = changes.filter(({ kind, op }) => kind === "model" && op === "update");
  const withModels = movedTo(backwards, models, ({ kind }) => kind === "action");
  // Things are restored in one command, and a template can be removed only once nothing uses it.
  const things = backwards.filter(({ kind }) => kind === "thing");
  const rankOf = ({ op, after }: Change): number => (op !== "create" ? 1 : isThingTemplate(after) ? 2 : 0);
  const ordered = things.toSorted((a, b) => rankOf(a) - rankOf(b));
  return movedTo(withModels, ordered, ({ kind }) => kind === "thing");
}

/** Moves `moved` together to the position of the first change in `all` that matches `isPlace`. */
function movedTo(all: readonly Change[], moved: readonly Change[], isPlace: (change: Change) => boolean): Change[] {
  const place = all.findIndex(isPlace);
  if (place === -1) return [...all];
  const movers = new Set(moved);
  const stays = (change: Change): boolean => !movers.has(change);
  return [...all.slice(0, place).filter(stays), ...moved, ...all.slice(place).filter(stays)];
}
