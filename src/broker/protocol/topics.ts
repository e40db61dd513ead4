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

/** A definition's source is published one level below these. Deeper topics are not source. */
export const SOURCE_PREFIXES = {
  route: [`${SYS}Routes/`],
  model: [`${SYS}Models/`],
  action: [`${SYS}Actions/`],
  thing: [`${SYS}Things/`],
  panel: [`${SYS}Visus/`, `${SYS}VoT/Panels/`],
  rule: [`${SYS}Rules/`],
} as const satisfies Partial<Record<DefinitionKind, readonly string[]>>;

/** One level below this is the compiled theme, which shows only that it exists. */
export const THEME_PREFIX = `${SYS}VoT/Themes/`;

/** Not retained. `+` as the name gives the filter for all, here and below. */
export function routeStatusTopic(name: string): string {
  return `${SYS}Routes/${name}/status`;
}

/** Retained: the latest error only. */
export function actionErrorTopic(name: string): string {
  return `${SYS}Actions/${name}/Error`;
}
