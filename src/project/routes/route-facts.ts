// What the build takes from the schemas in schemas/routes/.
import type { ValidateFunction } from "ajv";

/** `sql` and `database` routes store; a `device` route polls a controller, and a `server` route is polled by one. */
export type RouteFamily = "sql" | "database" | "device" | "server" | "bridge" | "other";

export interface RouteType {
  /** The name that the vendor prefers. */
  readonly name: string;
  readonly family: RouteFamily;
  readonly aliases: readonly string[];
  /** Names that the vendor's material uses for it, and that the broker does not list. */
  readonly mistakenNames: readonly string[];
  /** The blocks that it cannot do without. */
  readonly configBlocks: readonly string[];
  /** Every type of block that it is known to take. */
  readonly blocks: ReadonlyMap<string, () => BlockFacts>;
}

export interface BlockFacts {
  /** The keys that are known. The broker may take more. */
  readonly keys: ReadonlyMap<string, KeyFacts>;
  /** Keys that the vendor names as wrong, each with the right ones. */
  readonly wrongKeys: ReadonlyMap<string, readonly string[]>;
  readonly validate: ValidateFunction;
}

export interface KeyFacts {
  readonly type?: "string" | "integer" | "number" | "boolean";
  readonly enum?: readonly string[];
  readonly minimum?: number;
  readonly maximum?: number;
  readonly description?: string;
}
