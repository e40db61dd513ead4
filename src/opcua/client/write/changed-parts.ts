// The part of a value that a write changes: only that is shown, and compared with what is read back. Pure.
import { isBad, isGood } from "../connection/status.js";
import type { PlacedNode } from "../nodes/crawl.js";
import type { JsonValue } from "../nodes/json-value.js";
import type { PlainValue, ValueReading } from "../nodes/values.js";
import type { Assignment } from "./assignments.js";

type Members = Readonly<Record<string, PlainValue>>;

export function changedPartOf(reading: ValueReading, { index, members }: Assignment): ValueReading {
  if (index === undefined) return { ...reading, value: picked(reading.value, members) };
  const { value, wireType } = reading;
  // A server may send an array of bytes as one ByteString.
  const elements =
    wireType === "ByteString" && typeof value === "string" ? [...Buffer.from(value.slice(2), "hex")] : value;
  const element = Array.isArray(elements) ? (elements[index] as PlainValue | undefined) : undefined;
  return { ...reading, value: picked(element ?? null, members), dimensions: 0 };
}

/** The parts of several member variables as one structure, with the worst of their statuses. */
export function joinParts(
  node: PlacedNode,
  assignments: readonly Assignment[],
  parts: readonly ValueReading[],
): ValueReading {
  const statuses = parts.map(({ status }) => status);
  const status = statuses.find(isBad) ?? statuses.find((each) => !isGood(each)) ?? "Good";
  const paths = assignments.map(({ variable }) => variable.node.path.slice(node.path.length));
  if (parts[0] && paths[0]?.length === 0) return parts[0];
  const value = parts.reduce<PlainValue>((all, part, at) => withMember(all, paths[at] ?? [], part.value), null);
  return { status, value, wireType: "Structure", dimensions: 0 };
}

function picked(value: PlainValue, json: JsonValue | undefined): PlainValue {
  if (json?.type !== "object" || value === null) return value;
  return Object.fromEntries([...json.members].map(([name, inner]) => [name, picked(memberOf(value, name), inner)]));
}

function withMember(structure: PlainValue, [name, ...rest]: readonly string[], value: PlainValue): PlainValue {
  if (name === undefined) return value;
  return { ...(structure as Members | null), [name]: withMember(memberOf(structure, name), rest, value) };
}

function memberOf(structure: PlainValue, name: string): PlainValue {
  return structure !== null && Object.hasOwn(structure as Members, name)
    ? ((structure as Members)[name] ?? null)
    : null;
}
