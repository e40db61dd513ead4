import type { Item } from "../scan/token.js";

/** A line that the grammar does not match. */
export interface Mismatch {
  readonly rule: string;
  readonly items: readonly Item[];
  /** The index of the item at which matching stopped; their count if they ended too soon. */
  readonly at: number;
  /** The whole logical line. */
  readonly line: readonly Item[];
  /** The brackets that hold `items`, if they are not the line itself. */
  readonly bracket: Item | undefined;
}
