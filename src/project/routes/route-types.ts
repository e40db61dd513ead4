// The route types that we know: those of broker 2.22, and the older `AGENT`.
import generated from "#generated/routes.cjs";
import { memoize } from "../../base/memoize.js";
import type { Block, Route } from "../../syntax/tree/tree.js";
import type { BlockFacts, KeyFacts, RouteType } from "./route-facts.js";

export type * from "./route-facts.js";

export const ROUTE_TYPES: readonly RouteType[] = generated.types;

const TYPE_BY_NAME = new Map(ROUTE_TYPES.flatMap((type) => [type.name, ...type.aliases].map((name) => [name, type])));

export function routeTypeOf(route: Route): RouteType | undefined {
  return routeTypeNamed(route.type.text);
}

/** `name` may be an alias. */
export function routeTypeNamed(name: string): RouteType | undefined {
  return TYPE_BY_NAME.get(name);
}

/** Whether the route stores data: in a SQL database, MongoDB, OpenSearch or files. */
export function isDatabaseRoute(route: Route): boolean {
  const family = routeTypeOf(route)?.family;
  return family === "sql" || family === "database";
}

export function isDeviceRoute(route: Route): boolean {
  return routeTypeOf(route)?.family === "device";
}

/** The blocks of one type, such as `EVENT`, directly under a route or a mapping. */
export function blocksOfType(parent: Route | Block, type: string): Block[] {
  return parent.blocks.filter((block) => block.type.text === type);
}

const evaluated = memoize((facts: () => BlockFacts) => facts());

/** Undefined unless the route's type is known to take such a block. */
export function blockFactsOf(route: Route, block: Block): BlockFacts | undefined {
  const facts = routeTypeOf(route)?.blocks.get(block.type.text);
  return facts && evaluated(facts);
}

/** What is known of a key in this block, or else in any block, as of a port. Nothing is, in a route of an unknown type. */
export function keyFactsOf(route: Route, block: Block, key: string): KeyFacts | undefined {
  const facts = blockFactsOf(route, block);
  const own = facts?.keys.get(key);
  if (own || facts?.wrongKeys.has(key) || !routeTypeOf(route)) return own;
  return evaluated(generated.anyBlock).keys.get(key);
}
