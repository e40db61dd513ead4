// Finds which of a key's patterns a value has, such as the form of an address.
import { memoize } from "../../base/memoize.js";
import { isSecretReference } from "../../base/secrets.js";
import { settingOf, textOf } from "../../syntax/tree/settings.js";
import type { Block, Route, SettingValue } from "../../syntax/tree/tree.js";
import { routeTypeOf, type ValuePattern } from "./route-types.js";

export interface PatternMatch {
  readonly pattern: ValuePattern;
  /** The text of each named group. */
  readonly parts: Readonly<Partial<Record<string, string>>>;
}

/** A value's text, trimmed. Undefined where it is filled in later: by the broker's stores, or by a Thing's parameter. */
export function knownTextOf(value: SettingValue): string | undefined {
  const text = textOf(value)?.trim();
  return text?.includes("{") && (isSecretReference(text) || /\{\{\w+\}\}/.test(text)) ? undefined : text;
}

/** The first of `patterns` that fits `text`, which is the value of a setting in `block`. */
export function matchOf(
  patterns: readonly ValuePattern[],
  text: string,
  route: Route,
  block: Block,
): PatternMatch | undefined {
  for (const pattern of patterns) {
    const { regex, conditions } = compiled(pattern);
    const match = regex.exec(text);
    if (!match) continue;
    const applies = conditions.every(({ key, regex: wanted }) => {
      const setting = settingOf(block, key) ?? settingOf(configOf(route), key);
      const other = setting ? knownTextOf(setting.value) : "";
      // A condition that may hold is enough to leave a value unchecked, but not to pass it or to fault it.
      return other === undefined ? pattern.verdict === "unchecked" : wanted.test(other);
    });
    if (applies) return { pattern, parts: match.groups ?? {} };
  }
  return undefined;
}

const compiled = memoize(({ pattern = "", when = {} }: ValuePattern) => ({
  regex: new RegExp(pattern, "iu"),
  conditions: Object.entries(when).map(([key, wanted]) => ({ key, regex: new RegExp(`^(?:${wanted})$`, "iu") })),
}));

const configOf = memoize((route: Route) => ({
  settings: route.blocks.flatMap(({ type, settings }) =>
    routeTypeOf(route)?.configBlocks.includes(type.text) ? settings : [],
  ),
}));
