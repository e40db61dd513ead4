// An example for each setting: that of its route type, with the setting added where it lacks it.
import { isCredential } from "../../language/credentials.js";
import { routeTypeNamed, type KeyFacts } from "../routes/route-types.js";
import type { DescribedBlock, DescribedType } from "./described-routes.js";

/** The blocks that have a name, and one for each. */
const BLOCK_NAMES: Readonly<Record<string, string>> = { EVENT: " Request", MAPPING: " Readings", TAG: ' "level"' };

/** Keys that mean nothing, or are a mistake, without others. */
const COMPANIONS: Readonly<Record<string, readonly string[]>> = {
  "EVENT.EVERY": ["DESTINATION_TOPIC"],
  "TAG.WRITABLE": ["DESTINATION_TOPIC"],
  "TAG.DESTINATION_TOPIC": ["WRITABLE"],
};

/** Without a `key`, an example that has the block. */
export function exampleWith(type: DescribedType, block: DescribedBlock, key?: string): string {
  const header = new RegExp(`^( +)ADD ${block.name}\\b.*(?:\\n\\1 .*)*`, "m");
  const isNew = !header.test(type.example);
  const parent = block.name === "TAG" ? type.blocks.find(({ name }) => name === "MAPPING") : undefined;
  const start = isNew && parent ? exampleWith(type, parent) : type.example;
  const example = isNew
    ? `${start}\n${parent ? "        " : "    "}ADD ${block.name}${BLOCK_NAMES[block.name] ?? ""}`
    : start;
  const keys = new Set([
    ...(isNew ? [...block.required, ...(block.name in BLOCK_NAMES ? ["SOURCE_TOPIC"] : [])] : []),
    ...(key === undefined ? [] : [key, ...(COMPANIONS[`${block.name}.${key}`] ?? [])]),
  ]);
  const facts = routeTypeNamed(type.name)?.blocks.get(block.name)?.();
  return example.replace(header, (text, outer: string) => {
    const indent = `\n${outer}    `;
    const lines = [...keys]
      .filter((name) => !new RegExp(`${indent}WITH ${name}\\b`).test(text))
      .map((name) => {
        const given = block.keys.find((each) => each.name === name)?.example;
        return `${indent}WITH ${name}${sampleValue(name, { ...facts?.keys.get(name), ...(given !== undefined && { default: given }) }, indent)}`;
      });
    // A block's own settings come before the blocks under it.
    const end = text.includes(`${indent}ADD `) ? text.indexOf(`${indent}ADD `) : text.length;
    return text.slice(0, end) + lines.join("") + text.slice(end);
  });
}

function sampleValue(
  key: string,
  { type, enum: choices, minimum = 1, default: byDefault }: KeyFacts,
  indent: string,
): string {
  if (key === "EVERY") return " 5 SECONDS";
  if (key === "HEADERS") return `${indent}    ADD "Accept" "application/json"`;
  if (key.endsWith("_TOPIC")) return key === "SOURCE_TOPIC" ? ' "commands/line1"' : ' "state/line1"';
  if (type === "boolean") return " true";
  if (byDefault !== undefined || choices) return ` ${JSON.stringify(byDefault ?? choices?.[0])}`;
  if (type === "integer" || type === "number") return ` ${Math.max(minimum, 1)}`;
  return isCredential(key, "any text") ? ` GET SECRET "${key}"` : ` GET ENV "${key}"`;
}
