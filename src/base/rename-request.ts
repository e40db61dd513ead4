import type { DefinitionKind } from "./kinds.js";

/** What to rename, from what, and to what. */
export type RenameRequest = { readonly from: string; readonly to: string } & (
  | { readonly kind: DefinitionKind }
  /** Whole levels from the start, with `+` for any one. */
  | { readonly kind: "topic" }
  /** `from` is `Model.field` or `Model.outer.inner`, and `to` the bare new name. */
  | { readonly kind: "field" }
  | { readonly kind: "variable"; readonly action: string }
);
