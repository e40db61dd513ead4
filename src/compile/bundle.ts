import type { DefinitionKind } from "../base/kinds.js";

export const BUNDLE_FORMAT = 1;

/** What `lot compile` writes and `lot deploy` sends. */
export interface Bundle {
  readonly format: typeof BUNDLE_FORMAT;
  /** In deploy order: whatever a definition needs comes before it, and access rules come last. */
  readonly definitions: readonly BundledDefinition[];
}

export interface BundledDefinition {
  readonly kind: DefinitionKind;
  readonly name: string;
  /** Exactly what the broker is sent. */
  readonly source: string;
  readonly origin: Origin;
}

/** Where the first line of `source` stands. In a notebook, `line` counts within the cell. */
export interface Origin {
  /** Relative to the current folder, with `/`. */
  readonly file: string;
  readonly cell?: number;
  readonly line: number;
}
