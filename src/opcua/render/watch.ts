import type { ChalkInstance } from "chalk";
import { renderTable } from "../../base/table.js";
import { pathText } from "../client/nodes/crawl.js";
import { nodeRecordOf } from "../client/nodes/listing.js";
import type { WatchEvent } from "../client/watch.js";
import { readingCell } from "./value.js";

type Shown = Exclude<WatchEvent, { kind: "remark" }>;

/** Times are this machine's, since a PLC's clock is often wrong. JSON has the server's too, as `timestamp`. */
export function renderEvent(event: Shown, style: ChalkInstance): string {
  if (event.kind === "gap") {
    return style.yellow(`${timeOfDay(event.to)}  --- gap: changes since ${timeOfDay(event.from)} were missed ---`);
  }
  const { time, variable, reading } = event;
  return renderTable([
    [{ text: timeOfDay(time), paint: style.dim }, pathText(variable.node), readingCell(reading, variable, style)],
  ]).join("");
}

export function recordOfEvent(event: Shown): object {
  if (event.kind === "gap") return { time: event.to, gap: { from: event.from, to: event.to } };
  const { time, variable, reading } = event;
  return { time, ...nodeRecordOf(variable.node, { ...variable, reading }) };
}

function timeOfDay(time: Date): string {
  return `${time.toTimeString().slice(0, 8)}.${String(time.getMilliseconds()).padStart(3, "0")}`;
}
