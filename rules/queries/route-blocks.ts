import { routeTypeOf } from "../../src/project/routes/route-types.js";
import { booleanOf, numberOf, settingOf } from "../../src/syntax/tree/settings.js";
import type { Block, Definition, Route } from "../../src/syntax/tree/tree.js";
import { ofKind } from "./nodes.js";

/** The routes of one type, under any of its names. */
export function routesOfType(definitions: readonly Definition[], typeName: string): Route[] {
  return ofKind(definitions, "route").filter((route) => routeTypeOf(route)?.name === typeName);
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
