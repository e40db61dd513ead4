// The words and examples that the build takes from schemas/routes/.

export interface DescribedType {
  readonly name: string;
  readonly description: string;
  /** A whole route. */
  readonly example: string;
  readonly blocks: readonly DescribedBlock[];
}

export interface DescribedBlock {
  readonly name: string;
  readonly description?: string;
  readonly required: readonly string[];
  /** Sets of keys, of which the block needs one. */
  readonly alternatives: readonly (readonly string[])[];
  readonly keys: readonly DescribedKey[];
}

export interface DescribedKey {
  readonly name: string;
  readonly description?: string;
  readonly example?: string | number | boolean;
}
