// What a broker held at one moment, as plain data. `state/take-snapshot.ts` reads it from a broker.
import { itemKeyOf, type BrokerItem, type ItemKind } from "./item.js";

/**
 * The broker project or Thing that a definition belongs to. The broker refuses a direct change to it, or reverts it
 * later.
 */
export interface Owner {
  readonly kind: "project" | "thing";
  readonly name: string;
}

export interface ListedItem extends BrokerItem {
  readonly owner?: Owner;
  /** Whether `-listEntities` says that no broker project owns it. */
  readonly isAdHoc?: boolean;
  /** The value of an env item, or the source of a definition. */
  readonly source?: string;
}

/** An item that the broker holds. If `source` is undefined, its text is unknown and must not be taken as unchanged. */
export interface DeployedItem extends ListedItem {
  /** It was seen only as a retained message. Broker 1.x keeps those after a remove, so it may be gone. */
  readonly isUnconfirmed?: boolean;
}

export interface Snapshot {
  /** The items on the broker, by `itemKeyOf`. */
  readonly held: ReadonlyMap<string, DeployedItem>;
  /** The kinds whose source this broker publishes. */
  readonly readable: ReadonlySet<ItemKind>;
  /** The kinds for which this broker does not even show which items exist. */
  readonly hidden: ReadonlySet<ItemKind>;
  /** The kinds for which `held` is complete: an item that is not in it is certainly absent. */
  readonly complete: ReadonlySet<ItemKind>;
  readonly hasList: boolean;
  readonly isPaged: boolean;
  readonly version?: string;
  readonly isCommunity: boolean;
  readonly isInCluster: boolean;
  /** The value of `StateMirror.clock` when the snapshot was begun. */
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
