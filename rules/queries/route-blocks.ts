import { routeTypeOf } from "../../src/project/routes/route-types.js";
import { booleanOf, numberOf, settingOf } from "../../src/syntax/settings.js";
import type { Block, Definition, Route } from "../../src/syntax/tree.js";

/** The routes among `definitions`; given `typeName`, only those of that type, under any of its names. */
export function routesIn(definitions: readonly Definition[], typeName?: string): Route[] {
  const routes = definitions.filter((definition) => definition.kind === "route");
  return typeName === undefined ? routes : routes.filter((route) => routeTypeOf(route)?.name === typeName);
}

/** A switch that is off unless it is set. Undefined where only the broker knows its value. */
export function isSwitchedOn(block: Block, key: string): boolean | undefined {
  const setting = settingOf(block, key);
  return setting ? booleanOf(setting.value) : false;
}

/** A number that is 0 unless it is set. Undefined where only the broker knows its value. */
export function numberOrZero(block: Block, key: string): number | undefined {
  const setting = settingOf(block, key);
  return setting ? numberOf(setting.value) : 0;
}

/** Each word in backticks, as a message shows it. */
export function asCode(words: readonly string[]): string[] {
  return words.map((word) => `\`${word}\``);
}
