/** What one rule matched, by the indexes of a shape's symbols. A rule that only passes another on leaves no part. */
export interface Part {
  readonly rule: string;
  readonly from: number;
  /** Exclusive. */
  readonly to: number;
  readonly parts: readonly Part[];
  /** The symbols that the rule spells out itself. */
  readonly terminals: readonly number[];
}
