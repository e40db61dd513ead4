import type { DefinitionKind } from "../../base/kinds.js";

/** The kinds of item that a deploy can put on a broker: definitions, env values and secrets. */
export type ItemKind = DefinitionKind | "env" | "secret";

export interface BrokerItem {
  readonly kind: ItemKind;
  readonly name: string;
}

/**
 * The item's key, `kind/Name`. Two items with the same key replace each other on a broker: `VISU` is the older word for
 * `PANEL`.
 */
export function itemKeyOf({ kind, name }: BrokerItem): string {
  return `${canonicalKindOf(kind)}/${name}`;
}

export function canonicalKindOf(kind: ItemKind): ItemKind {
  return kind === "visu" ? "panel" : kind;
}

export function isSetting(kind: ItemKind): kind is "env" | "secret" {
  return kind === "env" || kind === "secret";
}

export function labelOf({ kind, name }: BrokerItem): string {
  return `${kind} ${name}`;
}
