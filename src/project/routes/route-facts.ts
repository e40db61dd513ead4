// What the build takes from the schemas in schemas/routes/. docs/route-schemas.md describes their keywords.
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
  /** Only for the tags of a protocol whose areas are known. */
  readonly memory?: Memory;
  /** Checks that the required keys are there. */
  readonly validate: ValidateFunction;
}

export interface KeyFacts {
  readonly type?: "string" | "integer" | "number" | "boolean";
  readonly enum?: readonly string[];
  readonly minimum?: number;
  readonly maximum?: number;
  readonly default?: string | number | boolean;
  /** Another key of the block, whose number is this one's minimum. */
  readonly notBelow?: string;
  /** On a value outside its range or its choices. A warning unless it is given. */
  readonly verdict?: Verdict;
  /** What to say of a value outside its choices. */
  readonly message?: string;
  readonly help?: string;
  /** The first that fits a value decides. The facts above judge a value that none fits. */
  readonly patterns?: readonly ValuePattern[];
  /** Of `DATA_TYPE`: the width of each choice that has one. */
  readonly bits?: Readonly<Record<string, number>>;
}

/** `unchecked`: it is not known whether the broker takes the value. */
export type Verdict = "error" | "warning" | "unchecked";

export interface ValuePattern {
  /** A regular expression, matched in any letter case. Without one, every value fits. */
  readonly pattern?: string;
  /** Regular expressions for the whole values of other keys, of the block or the route's config. One that is not set is empty. */
  readonly when?: Readonly<Record<string, string>>;
  /** The range of the number in each named group. One outside it is an error. */
  readonly limits?: Readonly<Record<string, readonly [least: number, most: number]>>;
  /** In an address, the number that the group `offset` has at the start of its area, if that is known. */
  readonly first?: number;
  /** Without one, the value is right. */
  readonly verdict?: Verdict;
  readonly message?: string;
  readonly help?: string;
}

/** A device's memory. The groups `area`, `block`, `size`, `offset` and `bit` of an address's pattern lead into it. */
export interface Memory {
  readonly areas: readonly Area[];
  /** The key of a tag that names its area, if any. */
  readonly areaKey?: string;
  /** The width in bits for each text of the group `size`. */
  readonly sizes?: Readonly<Record<string, number>>;
  /** The verdict on a tag that does not end within its area. */
  readonly pastEnd?: "error" | "warning";
}

export interface Area {
  readonly name: string;
  /** What else stands for it in an address. */
  readonly codes?: readonly string[];
  /** How many bits one step of the offset is. Only tags in such an area are compared with each other. */
  readonly unitBits?: number;
  /** Its highest offset. */
  readonly last?: number;
  readonly readOnly?: { readonly verdict: "error" | "warning"; readonly help: string };
}
