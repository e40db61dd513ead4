// An example for each setting: that of its route type, with the setting added where it lacks it.
import { isCredential } from "../../language/credentials.js";
import { routeTypeNamed, type KeyFacts } from "../routes/route-types.js";
import type { DescribedBlock, DescribedKey, DescribedType } from "./described-routes.js";

/** The blocks that have a name, and one for each. */
const BLOCK_NAMES: Readonly<Record<string, string>> = { EVENT: " Request", MAPPING: " Readings", TAG: ' "level"' };

/** Keys that mean nothing, or are a mistake, without others. */
const COMPANIONS: Readonly<Record<string, readonly string[]>> = {
  "EVENT.EVERY": ["DESTINATION_TOPIC"],
  "TAG.WRITE_LIMIT": ["MIN_VALUE", "MAX_VALUE", "WRITABLE", "DESTINATION_TOPIC"],
  "TAG.WRITABLE": ["DESTINATION_TOPIC"],
  "TAG.DESTINATION_TOPIC": ["WRITABLE"],
};

/** Without a `key`, an example that has the block. */
export function exampleWith(type: DescribedType, block: DescribedBlock, key?: string): string {
  const header = new RegExp(`^( +)ADD ${block.name}\\b.*(?:\\n\\1 .*)*`, "m");
  const isNew = !header.test(type.example);
  const parent = block.name === "TAG" ? type.blocks.find(({ name }) => name === "MAPPING") : undefined;
  const start = isNew && parent ? exampleWith(type, parent) : type.example;
  const chosen = block.alternatives.find((names) => key !== undefined && names.includes(key));
  const rivals = chosen ? block.alternatives.flat().filter((name) => !chosen.includes(name)) : [];
  const whole = isNew
    ? `${start}\n${parent ? "        " : "    "}ADD ${block.name}${BLOCK_NAMES[block.name] ?? ""}`
    : start;
  // The side of a bridge that is the broker itself takes no other key, so the two sides change places.
  const isSelf = key !== undefined && key !== "BROKER" && header.exec(whole)?.[0].includes("WITH BROKER SELF");
  const example = isSelf
    ? whole.replace(
        /(SOURCE|DESTINATION)_CONFIG/g,
        (_, side) => `${side === "SOURCE" ? "DESTINATION" : "SOURCE"}_CONFIG`,
      )
    : whole;
  const keys = new Set([
    ...(chosen ?? (isNew ? (block.alternatives[0] ?? []) : [])),
    ...(isNew ? [...block.required, ...(block.name in BLOCK_NAMES && key !== "EVERY" ? ["SOURCE_TOPIC"] : [])] : []),
    ...(key === undefined ? [] : [key, ...(COMPANIONS[`${block.name}.${key}`] ?? [])]),
  ]);
  const facts = routeTypeNamed(type.name)?.blocks.get(block.name)?.();
  return example.replace(header, (written, outer: string) => {
    const indent = `\n${outer}    `;
    const text = rivals.reduce((rest, name) => rest.replace(new RegExp(`${indent}WITH ${name} .*`), ""), written);
    const lines = [...keys]
      .filter((name) => !new RegExp(`${indent}WITH ${name}\\b`).test(text))
      .map((name) => {
        const given = block.keys.filter((each) => each.name === name).map(exampleValueOf)[0];
        return `${indent}WITH ${name}${sampleValue(name, { ...facts?.keys.get(name), ...(given !== undefined && { default: given }) }, indent)}`;
      });
    // A block's own settings come before the blocks under it.
    const end = text.includes(`${indent}ADD `) ? text.indexOf(`${indent}ADD `) : text.length;
    return text.slice(0, end) + lines.join("") + text.slice(end);
  });
}

/** The schema's own example, else the default or usual value that the description names. */
function exampleValueOf({ example, description = "" }: DescribedKey): DescribedKey["example"] {
  const [, digits, text] = /(?:Default|usually) (?:(\d+)|`([^`]+)`)/.exec(description) ?? [];
  return example ?? (digits === undefined ? text : Number(digits));
}

function sampleValue(
  key: string,
  { type, enum: choices, minimum = 1, default: byDefault }: KeyFacts,
  indent: string,
): string {
  if (key === "EVERY") return " 5 SECONDS";
  if (key === "HEADERS") return `${indent}    ADD "Accept" "application/json"`;
  if (key === "SERVER_ENV") return ' "LOG_LEVEL" "info"';
  if (key.endsWith("_TOPIC")) return key === "SOURCE_TOPIC" ? ' "commands/line1"' : ' "state/line1"';
  if (type === "boolean") return " true";
  if (byDefault !== undefined || choices) return ` ${JSON.stringify(byDefault ?? choices?.[0])}`;
  if (type === "integer" || type === "number") return ` ${Math.max(minimum, 1)}`;
  return isCredential(key, "any text") ? ` GET SECRET "${key}"` : ` GET ENV "${key}"`;
}
