import { renderTable } from "../../base/table.js";
import { oneLine } from "../../base/text.js";
import { pathText } from "../client/nodes/crawl.js";
import { typeNameOf } from "../client/nodes/variables.js";
import type { CallOutcome, NamedValue, PlannedCall } from "../client/services/call.js";
import { renderReading } from "./value.js";

export function renderPlannedCall({ method, objectId, inputs }: PlannedCall): string {
  return [oneLine(`${pathText(method)} (${method.nodeId}, on ${objectId})`), ...renderValues(inputs)].join("\n");
}

export function renderCallOutcome({ status, outputs }: CallOutcome): string {
  return [`Called: ${status}.`, ...renderValues(outputs)].join("\n");
}

export function callAsJson({ method }: PlannedCall, { status, outputs }: CallOutcome): unknown {
  const records = outputs.map(({ name, dataType, reading }) => ({
    name,
    dataType: dataType.name,
    value: reading.value,
    status: reading.status,
  }));
  return { nodeId: method.nodeId, status, outputs: records };
}

function renderValues(values: readonly NamedValue[]): string[] {
  return renderTable(
    values.map((value) => [`  ${value.name}`, renderReading(value.reading, value), typeNameOf(value) ?? ""]),
  );
}
