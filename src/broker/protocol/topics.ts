// The `$SYS` topics that lot uses. A plain `#` matches none of them.
import type { DefinitionKind } from "../../base/kinds.js";

export const SYS = "$SYS/Coreflux/";

export const TOPICS = {
  command: `${SYS}Command`,
  output: `${SYS}Command/Output`,
  version: `${SYS}Version`,
  license: `${SYS}License`,
  /** Maps `<type>:<name>` to the broker project that loaded it. */
  ownership: `${SYS}Entities/ownership`,
  clusterRole: `${SYS}Cluster/Role`,
  /** Broker 1.x only: every script with its code, as one JSON array. */
  pythonScripts: `${SYS}Python/Scripts`,
} as const;

/** `lot sandbox` retains a message here, which no client can do for it. */
export const SANDBOX_TOPIC = "$SYS/lot/sandbox";

/** The topic prefixes under which a broker publishes sources: the prefix, then the name. Deeper topics hold no source. */
export const SOURCE_PREFIXES = {
  route: [`${SYS}Routes/`],
  model: [`${SYS}Models/`],
  action: [`${SYS}Actions/`],
  thing: [`${SYS}Things/`],
  panel: [`${SYS}Visus/`, `${SYS}VoT/Panels/`],
  rule: [`${SYS}Rules/`],
} as const satisfies Partial<Record<DefinitionKind, readonly string[]>>;

/** The prefix under which themes are published. They come compiled, so they show only that a theme exists. */
export const THEME_PREFIX = `${SYS}VoT/Themes/`;

/** A route's health, which is not retained. With `+` as the name, it is the filter for all routes. */
export function routeStatusTopic(name: string): string {
  return `${SYS}Routes/${name}/status`;
}

/** An action's latest error, which is retained. With `+` as the name, it is the filter for all actions. */
export function actionErrorTopic(name: string): string {
  return `${SYS}Actions/${name}/Error`;
}
