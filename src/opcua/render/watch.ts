import type { ChalkInstance } from "chalk";
import { renderTable } from "../../base/table.js";
import { renderJson } from "../../base/text.js";
import { pathText } from "../client/nodes/crawl.js";
import { nodeRecordOf } from "../client/nodes/listing.js";
import type { WatchEvent } from "../client/watch/watch.js";
import { renderCsvRows } from "./csv.js";
import { readingCell } from "./value.js";

type Shown = Exclude<WatchEvent, { kind: "remark" }>;

export type WatchFormat = "text" | "json" | "csv";

const CSV_COLUMNS = ["time", "nodeId", "path", "value", "status", "unit", "timestamp"];

/** One event, with its line end. Times are this machine's, since a PLC's clock is often wrong; `timestamp` is the server's. */
export function renderEvent(event: Shown, format: WatchFormat, style: ChalkInstance, isFirst: boolean): string {
  if (format === "csv") return renderCsvRows(isFirst ? [CSV_COLUMNS, rowOfEvent(event)] : [rowOfEvent(event)]);
  return `${format === "json" ? renderJson(recordOfEvent(event), 0) : lineOfEvent(event, style)}\n`;
}

function rowOfEvent(event: Shown): unknown[] {
  if (event.kind === "gap")
    return [event.to.toISOString(), "", "", "", `gap since ${event.from.toISOString()}`, "", ""];
  const { time, variable, reading } = event;
  const { node, unit } = variable;
  return [time.toISOString(), node.nodeId, pathText(node), reading.value, reading.status, unit, reading.timestamp];
}

function lineOfEvent(event: Shown, style: ChalkInstance): string {
  if (event.kind === "gap") {
    return style.yellow(`${timeOfDay(event.to)}  --- gap: changes since ${timeOfDay(event.from)} were missed ---`);
  }
  const { time, variable, reading } = event;
  return renderTable([
    [{ text: timeOfDay(time), paint: style.dim }, pathText(variable.node), readingCell(reading, variable, style)],
  ]).join("");
}

function recordOfEvent(event: Shown): object {
  if (event.kind === "gap") return { time: event.to, gap: { from: event.from, to: event.to } };
  const { time, variable, reading } = event;
  return { time, ...nodeRecordOf(variable.node, { ...variable, reading }) };
}

function timeOfDay(time: Date): string {
  return `${time.toTimeString().slice(0, 8)}.${String(time.getMilliseconds()).padStart(3, "0")}`;
}
