import type { BrokerStore } from "./store.js";
import type { CommandResult } from "./replies.js";
import type { Licence, ProtocolOptions } from "./options.js";

/** What the handler of a command may see and do. */
export interface CommandContext {
  readonly store: BrokerStore;
  readonly protocol: 1 | 2;
  readonly version: string;
  readonly licence: Licence;
  readonly statusOf: (route: string) => RouteStatus;
  readonly publish: (message: Publication) => void;
  /** Makes all that `change` adds start at once, so that no `ON START` runs before the rest is there. */
  readonly together: (change: () => void) => void;
  readonly failsToLoad: ProtocolOptions["failsToLoad"];
  /** Runs an action for `-runAction`; undefined while nothing runs the definitions. */
  readonly runAction: ((name: string, argument: string) => CommandResult) | undefined;
}

export interface Publication {
  readonly topic: string;
  readonly payload: string;
  readonly retain: boolean;
}

export type CommandHandler = (argument: string, context: CommandContext) => CommandResult;

export interface RouteStatus {
  readonly connection: "Disconnected" | "Connecting" | "Connected" | "Reconnecting";
  readonly health: "Red" | "Yellow" | "Green";
  readonly lastErrorMessage?: string;
  readonly warning?: string;
}
