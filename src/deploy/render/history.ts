import type { ChalkInstance } from "chalk";
import { groupBy } from "../../base/group-by.js";
import { printable } from "../../base/text.js";
import type { Change, ChangeProgress } from "../plan/change.js";
import { undoneIds } from "../history/last-sent.js";
import type { HistoryRecord } from "../history/record.js";
import { changeAsJson } from "./json.js";
import { renderChanges } from "./plan.js";
import { renderTable } from "./table.js";

export interface ShownRecord extends HistoryRecord {
  readonly isUndone: boolean;
}

const OUTCOMES = { applied: "applied", restored: "failed, rolled back", partial: "PARTLY CHANGED", unknown: "UNKNOWN" };

/** Newest first. */
export function recordsToShow(history: readonly HistoryRecord[]): ShownRecord[] {
  const undone = new Map([...groupBy(history, ({ url }) => url)].map(([url, records]) => [url, undoneIds(records)]));
  return history.map((record) => ({ ...record, isUndone: undone.get(record.url)?.has(record.id) ?? false })).reverse();
}

export function renderHistory(records: readonly ShownRecord[], style: ChalkInstance): string {
  if (records.length === 0) return "Nothing has been deployed from this folder.";
  const rows = records.map((record) => {
    const counts = (["create", "update", "remove"] as const)
      .map((op, index) => [record.changes.filter((change) => change.op === op).length, "+~-".charAt(index)] as const)
      .filter(([count]) => count > 0)
      .map(([count, sign]) => `${sign}${count}`);
    return [
      String(record.id),
      timeOf(record),
      commandOf(record),
      record.target ?? record.url,
      counts.join(" "),
      resultOf(record),
    ];
  });
  return renderTable([["Run", "Started (UTC)", "Command", "Broker", "Changes", "Result"], ...rows], (text, row) =>
    row === 0 ? style.bold(text) : text,
  );
}

export function renderRecord(record: ShownRecord, style: ChalkInstance): string {
  const { id, target, url, username, changes } = record;
  const broker = `${target ? `${target} (${url})` : url}${username ? ` as ${username}` : ""}`;
  const title = `Run ${id}: ${commandOf(record)} on ${broker}, ${timeOf(record)} UTC: ${resultOf(record)}`;
  const progress = progressOf(record);
  const noteOf = (change: Change): string => {
    const { status = "skipped", error } = progress.get(change) ?? {};
    return error === undefined ? status : `${status}: ${error.replaceAll("\n", " ")}`;
  };
  return `${style.bold(printable(title))}\n\n${renderChanges(changes, style, noteOf)}`;
}

export function historyAsJson(records: readonly ShownRecord[]): unknown {
  return {
    runs: records.map((record) => {
      const { id, startedAt, command, undoes, url, target, username, outcome = "unfinished", isUndone } = record;
      const changes = [...progressOf(record)].map(([change, progress]) =>
        changeAsJson(change, progress ?? { status: "skipped" }),
      );
      return { id, startedAt, command, undoes, url, target, username, outcome, undone: isUndone, changes };
    }),
  };
}

function progressOf({ changes, progress }: HistoryRecord): Map<Change, ChangeProgress | undefined> {
  return new Map(changes.map((change, index) => [change, progress[index]]));
}

function timeOf({ startedAt }: HistoryRecord): string {
  return startedAt.slice(0, 19).replace("T", " ");
}

function commandOf({ command, undoes }: HistoryRecord): string {
  return undoes === undefined ? command : `${command} of ${undoes}`;
}

function resultOf({ outcome, isUndone }: ShownRecord): string {
  const result = outcome ? OUTCOMES[outcome] : "UNFINISHED";
  return isUndone ? `${result.toLowerCase()}, since undone` : result;
}
