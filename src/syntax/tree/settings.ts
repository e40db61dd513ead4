// Reads the settings of a route or an agent. A value means the same bare or in either kind of quotes.
import type { StringLiteral } from "./expression-tree.js";
import type { Setting, SettingValue } from "./tree.js";

interface HasSettings {
  readonly settings: readonly Setting[];
}

/** The last setting that has one of `keys`. */
export function settingOf({ settings }: HasSettings, ...keys: string[]): Setting | undefined {
  for (let index = settings.length - 1; index >= 0; index--) {
    if (keys.includes(settings[index]?.key.text ?? "")) return settings[index];
  }
  return undefined;
}

/** Undefined where only the broker knows the value, as for `GET ENV`. */
export function textOf(value: SettingValue | undefined): string | undefined {
  switch (value?.kind) {
    case "string":
    case "word":
      return value.text;
    case "number":
    case "boolean":
      return String(value.value);
    default:
      return undefined;
  }
}

export function numberOf(value: SettingValue | undefined): number | undefined {
  const text = textOf(value)?.trim();
  return text !== undefined && /^-?\d+(?:\.\d+)?$/.test(text) ? Number(text) : undefined;
}

export function booleanOf(value: SettingValue | undefined): boolean | undefined {
  const text = textOf(value)?.trim().toLowerCase();
  return text === "true" || text === "false" ? text === "true" : undefined;
}

export function stringsIn(value: SettingValue): StringLiteral[] {
  if (value.kind === "list") return value.entries.flatMap((entry) => stringsIn(entry.value));
  if (value.kind === "computed") return value.parts.flatMap(stringsIn);
  return value.kind === "string" ? [value] : [];
}
