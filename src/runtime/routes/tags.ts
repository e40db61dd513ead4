// What a tag publishes for a reading, and what it would write for a message.
import type { Tag } from "../../project/routes/tags.js";
import type { Block, Route } from "../../syntax/tree/tree.js";
import type { Run } from "../run.js";
import { roundTo } from "../values/methods.js";
import { numberIn, strictBoolOf } from "../values/value.js";
import { evaluateNumberSetting, evaluateSetting } from "./settings.js";

/** A device's raw value. */
export type TagReading = string | number | bigint | boolean | readonly TagReading[];

/** Scales a reading, and publishes it unless it lies within the deadband of `last`. Returns the reading that was published last. */
export function publishReading(
  tag: Tag,
  raw: TagReading,
  last: TagReading | undefined,
  run: Run,
): TagReading | undefined {
  run.step(tag.tag);
  const topic = readTopicOf(tag, run) ?? run.fail(`The tag \`${tag.name}\` has no topic.`);
  const value = scaled(raw, tag, run);
  const deadband = evaluateNumberSetting(tag.tag, "DEADBAND", run) ?? 0;
  if (deadband > 0 && last !== undefined && !hasMoved(last, value, deadband)) return last;
  let payload = typeof value === "string" ? value : jsonOf(value);
  if (evaluateSetting(tag.tag, "PUBLISH_MODE", run)?.toUpperCase() === "JSON") {
    run.notice("tag-json");
    const unit = evaluateSetting(tag.tag, "UNIT", run);
    const rest = JSON.stringify({ unit, timestamp: new Date(run.broker.host.now()).toISOString() });
    payload = `{"value":${jsonOf(value)},${rest.slice(1)}`;
  }
  run.publishIfAllowed(run.slotFor(topic), payload);
  return value;
}

export function readTopicOf({ tag, mapping, name }: Tag, run: Run): string | undefined {
  const own = evaluateSetting(tag, "SOURCE_TOPIC", run);
  return own ?? evaluateSetting(mapping, "SOURCE_TOPIC", run)?.concat("/", name);
}

function scaled(raw: TagReading, tag: Tag, run: Run): TagReading {
  if (typeof raw === "object") return raw.map((item) => scaled(item, tag, run));
  if (typeof raw === "string" || typeof raw === "boolean") return raw;
  const setting = (key: string, fallback: number): number => evaluateNumberSetting(tag.tag, key, run) ?? fallback;
  const linear = Number(raw) * setting("SCALING", 1) + setting("OFFSET", 0);
  const clamped = Math.min(Math.max(linear, setting("MIN_VALUE", -Infinity)), setting("MAX_VALUE", Infinity));
  // A 64-bit counter that nothing changed keeps all its digits.
  return typeof raw === "bigint" && clamped === Number(raw) ? raw : roundTo(clamped, setting("DECIMAL_PLACES", 2));
}

function hasMoved(last: TagReading, value: TagReading, deadband: number): boolean {
  const isNumeric = [last, value].every((each) => typeof each === "number" || typeof each === "bigint");
  const distance = isNumeric ? roundTo(Math.abs(Number(value) - Number(last)), 10) : NaN;
  return Number.isNaN(distance) ? jsonOf(last) !== jsonOf(value) : distance >= deadband;
}

function jsonOf(value: TagReading): string {
  if (typeof value === "object") return `[${value.map(jsonOf).join(",")}]`;
  return typeof value === "string" ? JSON.stringify(value) : String(value);
}

/** The least and the greatest value of each type of whole number. */
const RANGES = new Map(
  (
    [
      ["SBYTE SINT", 8n, true],
      ["BYTE USINT", 8n, false],
      ["INT INT16", 16n, true],
      ["UINT WORD UINT16", 16n, false],
      ["DINT INT32", 32n, true],
      ["UDINT DWORD UINT32", 32n, false],
      ["LINT INT64", 64n, true],
      ["ULINT LWORD UINT64", 64n, false],
    ] as const
  ).flatMap(([names, bits, isSigned]) => {
    const least = isSigned ? -(1n << (bits - 1n)) : 0n;
    return names.split(" ").map((name) => [name, { least, most: least + (1n << bits) - 1n }] as const);
  }),
);

export function writeTag(route: Route, { tag, name, isWritable }: Tag, given: string, run: Run): void {
  run.step(tag);
  const payload = isWritable ? withinLimits(given, tag, run) : given;
  const type = evaluateSetting(tag, "DATA_TYPE", run)?.toUpperCase() ?? "";
  const isArray = evaluateSetting(tag, "IS_ARRAY", run)?.toLowerCase() === "true";
  const value = isArray ? payload : converted(payload, type);
  if (value === undefined) run.fail(`\`${payload.slice(0, 100)}\` cannot be written to \`${name}\`, which is ${type}.`);
  const fields = { address: evaluateSetting(tag, "ADDRESS", run) ?? "", value };
  run.send({ kind: "write", owner: route.name.text, name, fields });
}

function withinLimits(payload: string, tag: Block, run: Run): string {
  const number = Number(numberIn(payload));
  const least = evaluateNumberSetting(tag, "MIN_VALUE", run) ?? -Infinity;
  const most = evaluateNumberSetting(tag, "MAX_VALUE", run) ?? Infinity;
  if (!(number < least || number > most)) return payload;
  if (!run.broker.does("limit-tag-writes")) {
    run.notice("write-past-limit");
    return payload;
  }
  const [key, limit] = number < least ? ["MIN_VALUE", least] : ["MAX_VALUE", most];
  if (evaluateSetting(tag, "WRITE_LIMIT", run)?.toUpperCase() === "CLAMP") return String(limit);
  return run.fail(`${number} is past the tag's \`${key}\` of ${limit}, so it is not written.`);
}

function converted(payload: string, type: string): string | undefined {
  if (type === "BOOL" || type === "BOOLEAN") return strictBoolOf(payload)?.toString();
  const range = RANGES.get(type);
  if (!range && !/^(?:L?REAL|FLOAT(?:32|64)?|DOUBLE)$/.test(type)) return payload;
  const number = numberIn(payload);
  if (number === undefined || !range) return number?.toString();
  return Number.isInteger(Number(number)) && number >= range.least && number <= range.most ? String(number) : undefined;
}
