// Holds a block of a route against the keys that the schema of the route's type requires.
import type { ErrorObject } from "ajv";
import { groupBy } from "../../base/group-by.js";
import { booleanOf, numberOf } from "../../syntax/tree/settings.js";
import type { Block, Route, SettingValue } from "../../syntax/tree/tree.js";
import { blockFactsOf, type KeyFacts } from "./route-types.js";
import { knownTextOf } from "./value-patterns.js";

/** A key for each requirement that the block does not meet. Where any of several would do, the usual one. */
export function missingKeysOf(route: Route, block: Block): string[] {
  const facts = blockFactsOf(route, block);
  if (!facts) return [];
  const values: Record<string, unknown> = {};
  for (const { key, value } of block.settings) {
    const known = facts.keys.get(key.text);
    if (known) values[key.text] = typedValue(value, known);
  }
  return facts.validate(values) ? [] : missingKeysIn(facts.validate.errors ?? []);
}

/** The value as the schema types it; null where only the broker knows it, or where it is not of that type. */
function typedValue(value: SettingValue, { type }: KeyFacts): string | number | boolean | null {
  if (type === "boolean") return booleanOf(value) ?? null;
  return (type === "integer" || type === "number" ? numberOf(value) : knownTextOf(value)) ?? null;
}

function missingKeysIn(errors: readonly ErrorObject[]): string[] {
  const absences = errors.filter(({ keyword }) => keyword === "required" || keyword === "dependencies");
  const requirements = groupBy(absences, (error) => /^.*\/anyOf\//.exec(error.schemaPath)?.[0] ?? error);
  return Array.from(requirements.values(), ([{ params }]) => String(params.missingProperty));
}
