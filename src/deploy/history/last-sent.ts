// What this project last sent to one broker, according to the history. For Python on broker 2.x, that is the only way
// to know the deployed source.
import { itemKeyOf } from "../../broker/protocol/item.js";
import { isUndoable, type ChangeProgress } from "../plan/change.js";
import { isOwn, type SentItem } from "../plan/sent-item.js";
import type { HistoryRecord } from "./record.js";
import type { SeenItem } from "./seen.js";

/** By `itemKeyOf`. */
export type LastSent = ReadonlyMap<string, SentItem>;

/** `records` are those of one broker, oldest first. */
export function lastSentOf(records: readonly HistoryRecord[], seen: readonly SeenItem[] = []): LastSent {
  const changedAt = new Map<string, string>();
  const lastSent = new Map<string, SentItem>();
  /**
   * For each run, the items that it changed and that this project had not sent before. Undoing the run forgets them
   * again.
   */
  const takenOver = new Map<number, Set<string>>();
  for (const { id, undoes, changes, progress, outcome, startedAt } of records) {
    const undoable = changes.filter((change, index) => isUndoable(change) && progress[index]?.holds !== "old");
    takenOver.set(id, new Set(undoable.map(itemKeyOf).filter((itemKey) => !lastSent.has(itemKey))));
    const givenBack = takenOver.get(undoes ?? 0);
    for (const [index, change] of changes.entries()) {
      const { kind, name, before, after, path, origin } = change;
      const { holds = "old", isForeign } = progress[index] ?? {};
      const itemKey = itemKeyOf(change);
      if (holds !== "old") changedAt.set(itemKey, startedAt);
      const source = lastSent.get(itemKey)?.source;
      const otherSources = [after, before?.source, before?.shown];
      const unknown = { kind, name, source, path, origin, isOutcomeUnknown: true, otherSources, isForeign };
      if (holds === "unknown") lastSent.set(itemKey, unknown);
      else if (holds === "old") continue;
      // The record has no end. If the disk was full, the run may have undone this change without recording it.
      else if (outcome === undefined) lastSent.set(itemKey, { ...unknown, source: after ?? source });
      else if (change.op === "remove") lastSent.delete(itemKey);
      // A rollback has no origin of its own.
      else
        lastSent.set(itemKey, {
          ...(origin ? { path, origin } : placeOf(lastSent.get(itemKey))),
          kind,
          name,
          source: after,
        });
    }
    if (outcome === "applied") for (const itemKey of givenBack ?? []) lastSent.delete(itemKey);
  }
  for (const { seenAt, ...item } of seen) {
    const itemKey = itemKeyOf(item);
    if (seenAt > (changedAt.get(itemKey) ?? ""))
      lastSent.set(itemKey, { ...item, isOnlySeen: !isOwn(lastSent.get(itemKey)) });
  }
  return lastSent;
}

function placeOf(sent: SentItem | undefined): Pick<SentItem, "path" | "origin"> {
  return { path: sent?.path, origin: sent?.origin };
}

/** Whether the run has left the broker different from what it found, as far as anyone knows. */
export function hasEffect({ progress, project, outcome }: HistoryRecord): boolean {
  // A run that was cut off, or could not undo itself, may have left files even if no definition changed.
  return progress.some(isInEffect) || (project !== undefined && outcome !== "restored" && outcome !== "applied");
}

/** Whether the broker may still hold our side of a change. */
export function isInEffect(progress: ChangeProgress | undefined): boolean {
  return progress?.holds !== "old" && !progress?.isForeign;
}

/** The runs that a finished rollback has undone, unless that rollback was itself undone. */
export function undoneIds(records: readonly HistoryRecord[]): Set<number> {
  const undone = new Set<number>();
  for (const { id, undoes, outcome } of records.toReversed()) {
    if (undoes !== undefined && outcome === "applied" && !undone.has(id)) undone.add(undoes);
  }
  return undone;
}

/** The run that `lot rollback` undoes next. Repeating it walks back through the history. */
export function latestUndoable(records: readonly HistoryRecord[]): HistoryRecord | undefined {
  const undone = undoneIds(records);
  return records.findLast((record) => record.command !== "rollback" && hasEffect(record) && !undone.has(record.id));
}

/** The last run, if it left the broker between two states. */
export function unfinishedIn(records: readonly HistoryRecord[]): HistoryRecord | undefined {
  const last = records.findLast((record) => record.outcome === "applied" || hasEffect(record));
  return last?.outcome === "applied" ? undefined : last;
}
