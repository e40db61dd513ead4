// The parts of a route of which its schema says nothing.
import { groupBy } from "../../../src/base/group-by.js";
import { blockFactsOf, routeTypeOf } from "../../../src/project/routes/route-types.js";
import { knownTextOf } from "../../../src/project/routes/value-patterns.js";
import type { Block, Route, Setting } from "../../../src/syntax/tree/tree.js";
import { meantKeysOf } from "./meant-keys.js";
import { valueProblemsOf } from "./setting-values.js";

/** Each as a phrase for a message. No value is quoted, since that of an unknown key may be a secret. */
export function uncheckedPartsOfRoute(route: Route): string[] {
  if (!routeTypeOf(route)) return [`the type \`${route.type.text}\` and all its settings`];
  const unjudged = groupBy(
    valueProblemsOf(route).filter(({ finding }) => !finding),
    ({ block }) => block,
  );
  const partsIn = (block: Block): string[] => {
    const keys = blockFactsOf(route, block)?.keys;
    if (!keys) return [`the block \`${block.type.text}\``];
    const unknown = block.settings.filter(
      ({ key }) => !keys.has(key.text) && meantKeysOf(route, block, key.text).length === 0,
    );
    const values = [
      ...(unjudged.get(block) ?? []).map(({ setting }) => setting),
      ...block.settings.filter((setting) => keys.has(setting.key.text) && isOutOfSight(block, setting)),
    ];
    return [
      ...unknown.map(({ key }) => `the key \`${key.text}\` of \`${block.type.text}\``),
      ...values.map(({ key }) => `the \`${key.text}\` of \`${(block.name ?? block.type).text}\``),
      ...block.blocks.flatMap(partsIn),
    ];
  };
  const hasStore = route.forms.some(({ name }) => name === "route-store");
  return [...route.blocks.flatMap(partsIn), ...(hasStore ? ["the `STORE` line"] : [])];
}

/** A host or a password from the broker's stores is as it should be. A tag's address from there is one that nothing checks. */
function isOutOfSight(block: Block, { key, entryName, value }: Setting): boolean {
  if (key.text === "SERVER_ENV" || key.text === "HEADERS") return false;
  if (entryName || value.kind === "list") return true;
  return block.type.text === "TAG" && key.text === "ADDRESS" && knownTextOf(value) === undefined;
}
