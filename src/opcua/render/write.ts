import { renderTable } from "../../base/table.js";
import { oneLine } from "../../base/text.js";
import { isBad } from "../client/connection/status.js";
import { pathText } from "../client/nodes/crawl.js";
import { nodeRecordOf } from "../client/nodes/listing.js";
import type { PlainValue } from "../client/nodes/values.js";
import { typeNameOf } from "../client/nodes/variables.js";
import type { PlannedWrite, WriteOutcome } from "../client/write/write.js";
import { renderReading } from "./value.js";

const REWRITES = {
  array:
    "This server does not read or write single elements, so the whole array is read again and written back. " +
    "A change to another element in that moment is lost.",
  structure: "The whole structure is read again and written back. A change to another member in that moment is lost.",
};

/** The node, with the old and the new value of the part that is changed. */
export function renderPlannedWrite({ variable, index, before, wanted }: PlannedWrite): string {
  const name = `${pathText(variable.node)}${index === undefined ? "" : `[${index}]`}`;
  const values = renderTable([
    ["  old", renderReading(before, variable)],
    ["  new", renderReading(wanted, variable)],
  ]);
  return [oneLine(`${name} (${variable.node.nodeId}, ${typeNameOf(variable) ?? ""})`), ...values].join("\n");
}

export function warningsBeforeWrite({ variable: named, assignments }: PlannedWrite): string[] {
  const outside = assignments.flatMap(({ variable, wanted }) => {
    const { node, range } = variable;
    if (!range || !isOutside(wanted.value, wanted.wireType, range.low, range.high)) return [];
    const of = variable === named ? "" : ` of ${pathText(node)}`;
    return `The new value${of} lies outside the node's normal range, ${range.low} to ${range.high}.`;
  });
  return [...outside, ...new Set(assignments.flatMap(({ rewrites }) => (rewrites ? REWRITES[rewrites] : [])))];
}

export function renderWriteQuestion({ assignments }: PlannedWrite, url: string): string {
  const rewrites = assignments.find((each) => each.rewrites)?.rewrites;
  return `Write ${rewrites && assignments.length === 1 ? `the whole ${rewrites}` : "it"} to ${url}?`;
}

export function renderWriteOutcome({ variable }: PlannedWrite, outcome: WriteOutcome): string {
  if (isBad(outcome.status)) return `Written. It could not be read back: ${outcome.status}.`;
  return oneLine(`Written. It now reads ${renderReading(outcome, variable)}.`);
}

export function warningsAfterWrite({ wanted }: PlannedWrite, outcome: WriteOutcome): string[] {
  if (isBad(outcome.status) || comparable(outcome.value) === comparable(wanted.value)) return [];
  return ["That is not the value that was written. The PLC may apply it later, or its program may have set it again."];
}

export function writeAsJson({ variable, wanted, index }: PlannedWrite, { whole }: WriteOutcome): unknown {
  const record = nodeRecordOf(variable.node, { ...variable, reading: whole });
  return { nodes: [{ ...record, before: variable.reading?.value ?? null, written: wanted.value, index }] };
}

/** A range's ends are doubles, so for a Float they are rounded as the value is. Some servers state the high end first. */
function isOutside(value: PlainValue, wireType: string | undefined, ...ends: number[]): boolean {
  if (!/Int|Byte$|Float|Double/.test(wireType ?? "")) return false;
  const round = wireType === "Float" ? Math.fround : Number;
  const [low, high] = [round(Math.min(...ends)), round(Math.max(...ends))];
  return [value].flat().some((each) => round(Number(each)) < low || round(Number(each)) > high);
}

/** Servers give an empty text, ByteString or array back as null, and may give an array of bytes as a ByteString. */
function comparable(value: PlainValue): string {
  return JSON.stringify(value, (_key, each: unknown) => {
    const plain =
      typeof each === "string" && /^0x(?:[\da-f]{2})*$/.test(each) ? [...Buffer.from(each.slice(2), "hex")] : each;
    return plain === "" || (Array.isArray(plain) && plain.length === 0) ? null : plain;
  });
}
