import { isNearMiss } from "../../../src/base/near-miss.js";
import { blockFactsOf, isDeviceRoute } from "../../../src/project/routes/route-types.js";
import type { Block, Route } from "../../../src/syntax/tree/tree.js";

/** For a key that is known to be wrong or is a near miss, what belongs in its place. Empty for any other. */
export function meantKeysOf(route: Route, block: Block, key: string): readonly string[] {
  const facts = blockFactsOf(route, block);
  if (!facts || facts.keys.has(key)) return [];
  const named = facts.wrongKeys.get(key);
  // What a device's mapping without tags may hold is not known.
  if (named && block.type.text === "MAPPING" && block.blocks.length === 0 && isDeviceRoute(route)) return [];
  return named ?? [...facts.keys.keys()].filter((known) => isNearMiss(key, known)).slice(0, 1);
}
