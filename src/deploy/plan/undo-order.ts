import { isThingTemplate } from "../../broker/protocol/snapshot.js";
import type { Change } from "./change.js";

/** The order in which to undo `changes`: backwards, but for two needs of the broker. */
export function inUndoOrder(changes: readonly Change[]): Change[] {
  const backwards = changes.toReversed();
  // An action that is added before its model has its old shape back would keep the new one.
  const models = changes.filter(({ kind, op }) => kind === "model" && op === "update");
  const withModels = movedTo(backwards, models, ({ kind }) => kind === "action");
  // Things return in one payload, and a template can be removed only once nothing uses it.
  const things = backwards.filter(({ kind }) => kind === "thing");
  const rankOf = ({ op, after }: Change): number => (op !== "create" ? 1 : isThingTemplate(after) ? 2 : 0);
  const ordered = things.toSorted((a, b) => rankOf(a) - rankOf(b));
  return movedTo(withModels, ordered, ({ kind }) => kind === "thing");
}

/** `all` with `moved` standing together before the first that `isPlace`. */
function movedTo(all: readonly Change[], moved: readonly Change[], isPlace: (change: Change) => boolean): Change[] {
  const place = all.findIndex(isPlace);
  if (place === -1) return [...all];
  const movers = new Set(moved);
  const stays = (change: Change): boolean => !movers.has(change);
  return [...all.slice(0, place).filter(stays), ...moved, ...all.slice(place).filter(stays)];
}
