// What a broker held at one moment, as plain data. `state/take-snapshot.ts` reads it from a broker.
import { itemKeyOf, type BrokerItem, type ItemKind } from "./item.js";

/** Who else answers for a definition. The broker undoes or refuses a change to it. */
export interface Owner {
  readonly kind: "project" | "thing";
  readonly name: string;
}

export interface ListedItem extends BrokerItem {
  readonly owner?: Owner;
  /** Whether the list says that no broker project owns it. */
  readonly isAdHoc?: boolean;
  /** Of an env value. */
  readonly source?: string;
}

/** Present on the broker. Without `source` its text is unknown, which is never the same as unchanged. */
export interface DeployedItem extends ListedItem {
  /** Seen only as a retained message, which broker 1.x keeps after a remove. */
  readonly isUnconfirmed?: boolean;
}

export interface Snapshot {
  /** By slot. */
  readonly held: ReadonlyMap<string, DeployedItem>;
  /** The kinds whose source this broker publishes. */
  readonly readable: ReadonlySet<ItemKind>;
  /** The kinds of which this broker does not even show what exists. */
  readonly hidden: ReadonlySet<ItemKind>;
  /** The kinds for which it is proven that whatever is not held is absent. */
  readonly complete: ReadonlySet<ItemKind>;
  readonly hasList: boolean;
  readonly isPaged: boolean;
  readonly version?: string;
  readonly isCommunity: boolean;
  readonly isInCluster: boolean;
  /** The mirror's clock at its start. */
  readonly since: number;
}

export function surelyHolds(item: BrokerItem, { held }: Snapshot): boolean {
  const found = held.get(itemKeyOf(item));
  return found !== undefined && !found.isUnconfirmed;
}

export function mayHold(item: BrokerItem, snapshot: Snapshot): boolean {
  return surelyHolds(item, snapshot) || !snapshot.complete.has(item.kind);
}

export function isThingTemplate(source: string | undefined): boolean {
  return /^\s*DEFINE\s+THING\s+TEMPLATE\s/.test(source ?? "");
}
