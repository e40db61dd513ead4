import { LotError } from "../../base/errors.js";
import { groupBy } from "../../base/group-by.js";
import { undoneIds } from "./last-sent.js";
import type { HistoryRecord } from "./record.js";

export interface ListedRun extends HistoryRecord {
  readonly isUndone: boolean;
}

/** The records that `lot history` shows, newest first: those of run `id` and of the brokers at `urls`, where given. */
export function listRuns(history: readonly HistoryRecord[], id?: number, urls?: readonly string[]): ListedRun[] {
  const undone = new Map([...groupBy(history, ({ url }) => url)].map(([url, records]) => [url, undoneIds(records)]));
  const runs = history
    .filter((record) => (id ?? record.id) === record.id && (urls?.includes(record.url) ?? true))
    .map((record) => ({ ...record, isUndone: undone.get(record.url)?.has(record.id) ?? false }));
  if (id === undefined || runs.length > 0) return runs.reverse();
  throw new LotError("usage", `The history has no run ${id}.`, {
    hint: "`lot history` lists the runs from this folder.",
  });
}
