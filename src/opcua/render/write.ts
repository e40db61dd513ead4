import { isDeepStrictEqual } from "node:util";
import { renderTable } from "../../base/table.js";
import { oneLine } from "../../base/text.js";
import { pathText } from "../client/nodes/crawl.js";
import { nodeRecordOf } from "../client/nodes/listing.js";
import type { ValueReading } from "../client/nodes/values.js";
import { typeNameOf } from "../client/nodes/variables.js";
import type { PlannedWrite } from "../client/services/write.js";
import { renderReading } from "./value.js";

/** The node, with its old and its new value. */
export function renderPlannedWrite({ variable, wanted }: PlannedWrite): string {
  const title = oneLine(`${pathText(variable.node)} (${variable.node.nodeId}, ${typeNameOf(variable) ?? ""})`);
  const values = renderTable([
    ["  old", renderReading(variable.reading, variable)],
    ["  new", renderReading(wanted, variable)],
  ]);
  return [title, ...values].join("\n");
}

export function warningsBeforeWrite({ variable: { range }, wanted: { value } }: PlannedWrite): string[] {
  const isOutOfRange = range && typeof value === "number" && (value < range.low || value > range.high);
  return isOutOfRange ? [`The new value lies outside the node's normal range, ${range.low} to ${range.high}.`] : [];
}

/** `reading` is what was read back after the write. */
export function warningsAfterWrite({ wanted }: PlannedWrite, reading: ValueReading): string[] {
  if (isDeepStrictEqual(reading.value, wanted.value)) return [];
  return ["That is not the value that was written. The PLC may apply it later, or its program may have set it again."];
}

export function writeAsJson({ variable, wanted }: PlannedWrite, reading: ValueReading): unknown {
  const record = nodeRecordOf(variable.node, { ...variable, reading });
  return { nodes: [{ ...record, before: variable.reading?.value ?? null, written: wanted.value }] };
}
