// What the history says of one item.
import type { BrokerItem } from "../../broker/protocol/item.js";
import type { Origin } from "../../compile/bundle.js";
import { showsSource } from "./rewording.js";
import type { ItemWithSource } from "./sources.js";

export interface SentItem extends BrokerItem {
  readonly source?: string;
  /** Its file, from the project's folder. A history of 0.1.0 has only `origin`. */
  readonly path?: string;
  readonly origin?: Origin;
  /** This project never sent it, and so may not prune it. It was only seen to be equal on both sides. */
  readonly isOnlySeen?: boolean;
  /** The last command for this item has no known outcome, so the broker may hold something else. */
  readonly isOutcomeUnknown?: boolean;
  /** Then, the other texts that our own commands may have left there. */
  readonly otherSources?: readonly (string | undefined)[];
  /** Another client was seen to change it during that run. */
  readonly isForeign?: boolean;
}

/** Whether this project has put the item on the broker. */
export function isOwn(sent: SentItem | undefined): boolean {
  return sent !== undefined && !sent.isOnlySeen && !(sent.isForeign && sent.source === undefined);
}

/** Whether the broker's text is what was last sent, perhaps in another layout or with its credentials masked. */
export function isAsLastSent({ kind, source }: ItemWithSource, sent: SentItem | undefined): boolean {
  return sent !== undefined && !sent.isOutcomeUnknown && showsSource(kind, source, sent.source);
}
