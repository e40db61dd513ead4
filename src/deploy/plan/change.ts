import { renderPlace } from "../../base/paths.js";
import { isSetting, labelOf, type BrokerItem } from "../../broker/protocol/item.js";
import type { Owner } from "../../broker/protocol/snapshot.js";
import type { Origin } from "../../compile/bundle.js";

/** What a broker should hold. For an env value or a secret, `source` is the value. */
export interface DesiredItem extends BrokerItem {
  readonly source: string;
  readonly origin?: Origin;
}

/**
 * One change to a broker, with its state before and after. History files store it as JSON, so its keys must not be
 * renamed.
 */
export interface Change extends BrokerItem {
  readonly op: "create" | "update" | "remove";
  /** Undefined for a create. */
  readonly before?: PreviousState;
  /** Undefined for a remove. */
  readonly after?: string;
  readonly origin?: Origin;
  readonly owner?: Owner;
  /** Neither the broker nor the history shows whether it differs. */
  readonly isUnverified?: boolean;
  /** Remove it before adding it, even on a broker where an add would replace it. */
  readonly isRestart?: boolean;
  /** Why it is sent although its text is unchanged. */
  readonly reason?: string;
  /** Someone changed it on the broker since it was last sent from here. */
  readonly isDrifted?: boolean;
  /** For the root of a Thing: what the broker then does to its children. */
  readonly children?: readonly ChildChange[];
}

export interface ChildChange extends Change {
  /** The Thing takes over a plain definition of that name. */
  readonly isAdopted?: boolean;
}

export function opOf({ op, isAdopted }: ChildChange): Change["op"] | "adopt" {
  return isAdopted ? "adopt" : op;
}

/** The changes, each followed by those to its children. */
export function withChildChanges(changes: readonly Change[]): Change[] {
  return changes.flatMap((change) => [change, ...(change.children ?? [])]);
}

export interface PreviousState {
  /** The text that an undo sends; undefined if it is not known. */
  readonly source?: string;
  /** The text that the broker shows, if that has masked credentials and so must not be sent back. */
  readonly shown?: string;
  /** The item may have been absent before the change: the broker did not confirm that it existed. */
  readonly isUncertain?: boolean;
}

export type ChangeStatus = "planned" | "applied" | "failed" | "rolled-back" | "skipped" | "unknown";

/** How far one change has come. */
export interface ChangeProgress {
  readonly status: ChangeStatus;
  /** Which side of the change the broker holds. */
  readonly holds: "old" | "new" | "unknown";
  readonly error?: string;
  /** The item was `isUncertain` and turned out not to exist, so an undo must not create it. */
  readonly wasAbsent?: boolean;
  /** Another client has changed the item during the run, so it was left as they made it. */
  readonly isForeign?: boolean;
}

/** The state of a broker after a run: all changed, all restored, partly changed, or not known. */
export type DeployOutcome = "applied" | "restored" | "partial" | "unknown";

export function isUndoable({ op, kind, before }: Change): boolean {
  return op === "create" ? kind !== "theme-variant" : before?.source !== undefined;
}

export function isDefinition({ kind }: BrokerItem): boolean {
  return !isSetting(kind);
}

/** An item with its place, such as `action CheckFill (lines/filler.lot:9)`. */
export function describeItem(change: Pick<Change, "kind" | "name" | "origin">): string {
  return change.origin ? `${labelOf(change)} (${renderPlace(change.origin)})` : labelOf(change);
}
