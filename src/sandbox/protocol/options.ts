// The options of the sandbox's command protocol. Most of them inject faults, so that deploys can be tested against a
// broker that misbehaves.
import type { DefinitionKind } from "../../base/kinds.js";

export interface ProtocolOptions {
  /** 1 answers in sentences, as a 1.x broker does; 2, the default, in JSON envelopes. */
  readonly protocol?: 1 | 2;
  /** By default 1.9.3 or 2.22.0. `false` publishes none. */
  readonly version?: string | false;
  /** How often the state topics are published again: 7 s by default. */
  readonly cycleMs?: number;
  /** How long `-updateData` takes to have its effect. */
  readonly updateDelayMs?: number;
  /** How long each command waits before it runs. */
  readonly delayMs?: number;
  /** `Community` and `Growth` have limits; the default, `Enterprise`, has none. */
  readonly licence?: Licence;
  /** What the broker holds at the start. */
  readonly definitions?: readonly InitialDefinition[];
  readonly env?: Readonly<Record<string, string>>;
  readonly secrets?: Readonly<Record<string, string>>;
  /** Users with less than every right. */
  readonly rights?: Readonly<Record<string, Rights>>;
  /** Puts replies to another client's commands before each real one. */
  readonly hasForeignReplies?: boolean;
  /** A reply that stays retained on the reply topic. */
  readonly staleReply?: string;
  /** `false` leaves the request's id out of every envelope. */
  readonly echoesRequestId?: boolean;
  /** Verbs, such as `-validateLot`, that this broker does not know. */
  readonly unknownVerbs?: readonly string[];
  /** Whether a definition fails when its broker project is loaded, though it validates. */
  readonly failsToLoad?: (definition: InitialDefinition) => boolean;
  /** Called before each command, which waits for it. */
  readonly intercept?: Intercept;
}

export type Licence = "Community" | "Growth" | "Enterprise";

/**
 * `admin` may not touch rules, env or secrets. `user-management` may only list and validate, and cannot subscribe to
 * the state topics. `none` is refused every `$SYS` subscription, and its commands vanish; `silent` is the same, but its
 * subscriptions are granted and stay empty.
 */
export type Rights = "all" | "admin" | "user-management" | "none" | "silent";

export interface InitialDefinition {
  readonly kind: DefinitionKind;
  readonly name: string;
  readonly source: string;
  /** The broker project that owns it. */
  readonly project?: string;
}

export type Intercept = (command: ReceivedCommand) => InjectedFault | undefined | Promise<InjectedFault | undefined>;

export interface ReceivedCommand {
  /** As it arrived. */
  readonly text: string;
  /** In camel case, with its dash: `-addAction`. */
  readonly verb: string;
  /** Without comments, and in the envelope dialect without the request's id. */
  readonly argument: string;
  readonly requestId: string | undefined;
  readonly user: string | undefined;
  readonly clientId: string | undefined;
  /** Its place among all commands, from 1. */
  readonly number: number;
  /** Its place among the commands that add, remove, load or set something, from 1; undefined for the others. */
  readonly changeNumber: number | undefined;
}

export type InjectedFault =
  /** A failure. It `leaves` the `old` definition by default, but may leave the `new` one, or `nothing` of that name. */
  | {
      readonly kind: "refuse";
      readonly message?: string;
      readonly code?: string;
      readonly leaves?: "old" | "new" | "nothing";
    }
  /** The command neither runs nor is answered. */
  | { readonly kind: "drop-command" }
  /** The command runs, and is not answered. */
  | { readonly kind: "drop-reply" }
  /** The sender is disconnected, and the command not answered. With `before`, it does not run. */
  | { readonly kind: "cut"; readonly when: "before" | "after" }
  /** The command runs, and its reply, if an envelope, carries these warnings. */
  | { readonly kind: "warn"; readonly warnings: readonly string[] };
