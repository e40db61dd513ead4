import type { ChalkInstance } from "chalk";
import { renderTable } from "../../base/table.js";
import { printable } from "../../base/text.js";
import type { ListedRun } from "../history/list-runs.js";
import type { HistoryRecord } from "../history/record.js";
import type { Change, ChangeProgress } from "../plan/change.js";
import { changeAsJson } from "./json.js";
import { renderChanges } from "./plan.js";

const OUTCOMES = { applied: "applied", restored: "failed, rolled back", partial: "PARTLY CHANGED", unknown: "UNKNOWN" };

export function renderHistory(records: readonly ListedRun[], style: ChalkInstance): string {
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
  const header = ["Run", "Started (UTC)", "Command", "Broker", "Changes", "Result"].map((text) => ({
    text,
    paint: style.bold,
  }));
  return renderTable([header, ...rows], { keepsGrid: true }).join("\n");
}

export function renderRecord(record: ListedRun, style: ChalkInstance): string {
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

export function historyAsJson(records: readonly ListedRun[]): unknown {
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

function resultOf({ outcome, isUndone }: ListedRun): string {
  const result = outcome ? OUTCOMES[outcome] : "UNFINISHED";
  return isUndone ? `${result.toLowerCase()}, since undone` : result;
}
