import type { ChalkInstance } from "chalk";
import type { TableCell } from "../../base/table.js";
import { counted } from "../../base/text.js";
import { isBad, isGood } from "../client/connection/status.js";
import { enumNameOf } from "../client/nodes/listing.js";
import type { PlainValue, ValueReading } from "../client/nodes/values.js";
import type { VariableInfo } from "../client/nodes/variables.js";

type Labels = Pick<VariableInfo, "dataType" | "unit">;

/** `21.5 °C`, `1 (Running)`, `"text"`. A bad status stands in place of the value, and any other but Good beside it. */
export function renderReading(reading: ValueReading | undefined, labels: Labels, longest = Infinity): string {
  if (!reading) return "";
  if (isBad(reading.status)) return reading.status;
  const name = enumNameOf(labels, reading);
  const parts = [
    shortened(renderValue(reading.value, reading.wireType), reading.value, longest),
    name === undefined ? undefined : `(${name})`,
    reading.value === null ? undefined : labels.unit,
    reading.status === "Good" ? undefined : `(${reading.status})`,
  ];
  return parts.filter((part) => part !== undefined).join(" ");
}

export function readingCell(
  reading: ValueReading | undefined,
  labels: Labels,
  style: ChalkInstance,
  longest?: number,
): TableCell {
  const status = reading?.status ?? "Good";
  return {
    text: renderReading(reading, labels, longest),
    paint: isGood(status) ? style.green : isBad(status) ? style.red : style.yellow,
  };
}

export function accessOf({ canWrite }: VariableInfo): string {
  return canWrite ? "rw" : "r";
}

/** Only text is quoted, so that the string "5" is told from the 64-bit number 5. */
function renderValue(value: PlainValue, wireType: string | undefined): string {
  if (Array.isArray(value)) return `[${value.map((item: PlainValue) => renderValue(item, wireType)).join(", ")}]`;
  const isBare = /^(?:U?Int64|Float|Double|DateTime|Guid|ByteString|NodeId|StatusCode)$/.test(wireType ?? "");
  return typeof value === "string" && isBare ? value : JSON.stringify(value);
}

function shortened(text: string, value: PlainValue, longest: number): string {
  if (text.length <= longest) return text;
  if (!Array.isArray(value)) return `${text.slice(0, longest - 1).replace(/[\ud800-\udbff]$/, "")}…`;
  // Cut between two items, so that no number is shown with only some of its digits.
  const tail = `… ${counted(value.length, "item")}]`;
  const end = text.lastIndexOf(", ", longest - tail.length);
  return `${end === -1 ? "[" : text.slice(0, end + 2)}${tail}`;
}
