// Holds a block of a route against the schema of the route's type.
import type { ErrorObject } from "ajv";
import { groupBy } from "../../base/group-by.js";
import { isSecretReference } from "../../base/secrets.js";
import { booleanOf, numberOf, settingOf, textOf } from "../../syntax/tree/settings.js";
import type { Block, Route, Setting, SettingValue } from "../../syntax/tree/tree.js";
import { blockFactsOf, type KeyFacts } from "./route-types.js";

export interface Breaches {
  /** For each requirement that the block does not meet, the keys of which any one would meet it. */
  readonly missing: readonly (readonly [string, ...string[]])[];
  /** The settings whose value is known and lies outside the range or list of its key. */
  readonly outOfRange: readonly { readonly setting: Setting; readonly allowed: KeyFacts }[];
}

const NO_BREACHES: Breaches = { missing: [], outOfRange: [] };

export function breachesOf(route: Route, block: Block): Breaches {
  const facts = blockFactsOf(route, block);
  if (!facts) return NO_BREACHES;
  const values: Record<string, unknown> = {};
  for (const { key, value } of block.settings) {
    const known = facts.keys.get(key.text);
    if (known) values[key.text] = typedValue(value, known);
  }
  facts.validate(values);
  const { errors } = facts.validate;
  if (!errors) return NO_BREACHES;

  const outOfRange = errors.flatMap(({ keyword, instancePath }) => {
    const key = instancePath.slice(1);
    const [setting, allowed] = [settingOf(block, key), facts.keys.get(key)];
    return keyword !== "type" && values[key] !== null && setting && allowed ? [{ setting, allowed }] : [];
  });
  return { missing: missingKeysIn(errors), outOfRange };
}

/** The value as the schema types it; null where only the broker knows it, or where it is not of that type. */
function typedValue(value: SettingValue, key: KeyFacts): string | number | boolean | null {
  if (key.type === "boolean") return booleanOf(value) ?? null;
  if (key.type === "integer" || key.type === "number") return numberOf(value) ?? null;
  const text = textOf(value);
  if (text === undefined || isSecretReference(text)) return null;
  if (!key.enum || key.enum.includes(text)) return text;
  return key.enum.find((allowed) => allowed.toUpperCase() === text.toUpperCase()) ?? text;
}

function missingKeysIn(errors: readonly ErrorObject[]): Breaches["missing"] {
  const absences = errors.filter(({ keyword }) => keyword === "required" || keyword === "dependencies");
  const requirements = groupBy(absences, (error) => /^.*\/anyOf\//.exec(error.schemaPath)?.[0] ?? error);
  const keyOf = ({ params }: ErrorObject): string => String(params.missingProperty);
  return [...requirements.values()].map(([first, ...others]) => [keyOf(first), ...others.map(keyOf)]);
}
