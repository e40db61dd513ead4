import { renderPlace } from "../../base/paths.js";
import { isSetting, labelOf, type BrokerItem } from "../../broker/protocol/item.js";
import type { Owner } from "../../broker/protocol/snapshot.js";
import type { Origin } from "../../compile/bundle.js";

/** What a broker should hold. For an env value or a secret, `source` is the value. */
export interface DesiredItem extends BrokerItem {
  readonly source: string;
  readonly origin?: Origin;
}

/** It carries both sides, so that the diff, the history and the undo all read the same value. */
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
  /** It is removed before it is added even where an add would replace it. */
  readonly isRestart?: boolean;
  /** Why it is sent although its text is unchanged. */
  readonly reason?: string;
  /** Someone changed it on the broker since it was last sent from here. */
  readonly isDrifted?: boolean;
}

export interface PreviousState {
  /** What an undo sends. Undefined if that is not known. */
  readonly source?: string;
  /** What the broker shows, where that may not be sent back because its credentials are masked. */
  readonly shown?: string;
  /** It may not exist at all. */
  readonly isUncertain?: boolean;
}

export type ChangeStatus = "planned" | "applied" | "failed" | "rolled-back" | "skipped" | "unknown";

/** How far one change has come. */
export interface ChangeProgress {
  readonly status: ChangeStatus;
  /** Which side of the change the broker holds. */
  readonly holds: "old" | "new" | "unknown";
  readonly error?: string;
  /** An uncertain definition turned out not to exist, so an undo must not revive it. */
  readonly wasAbsent?: boolean;
  /** What the broker showed after the add, where that was not what it was sent. */
  readonly echo?: string;
}

/** Where a broker stands after changes were sent: wholly new, wholly old, between the two, or nobody knows. */
export type DeployOutcome = "applied" | "restored" | "partial" | "unknown";

export function isUndoable({ op, kind, before }: Change): boolean {
  return op === "create" ? kind !== "theme-variant" : before?.source !== undefined;
}

export function isDefinition({ kind }: BrokerItem): boolean {
  return !isSetting(kind);
}

/** `action CheckFill (lines/filler.lot:9)`. */
export function describeItem(change: Pick<Change, "kind" | "name" | "origin">): string {
  return change.origin ? `${labelOf(change)} (${renderPlace(change.origin)})` : labelOf(change);
}
