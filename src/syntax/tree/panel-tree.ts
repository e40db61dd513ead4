// The lines of a panel that name a topic or another definition, or that the broker is known to misread.
import type { Name, Spanned, StringLiteral } from "./expression-tree.js";

type Node<Kind extends string, Fields = unknown> = Spanned & { readonly kind: Kind } & Readonly<Fields>;

export type PanelLine =
  /** `BIND … TO TOPIC "t"`. The broker ignores a `secondTopic`, which follows `AND`. */
  | Node<"bind-topic", { topic: StringLiteral; jsonPath?: Name; cast?: Name; secondTopic?: StringLiteral }>
  /** `isComputed` if more is joined to `topic`. */
  | Node<"publish-topic", { topic: StringLiteral; isComputed: boolean }>
  /** `BIND … TO MODEL "M.field"` and `SET MODEL "M.field"`. */
  | Node<"bind-model" | "set-model", { model: Name; field?: Name; cast?: Name }>
  | Node<"bind-query", { route: Name }>
  | Node<"trigger-route", { route: Name; event?: Name }>
  | Node<"invoke-action", { action: Name; inputs: readonly Name[] }>
  | Node<"navigate", { panel: Name }>
  | Node<"set-agents", { agents: readonly Name[] }>
  /** `SET COLUMNS`, with the rest of its line. */
  | Node<"set-columns", { text: string }>
  | Node<"visibility", { value: Name }>
  /** `ADD FIELD` or `WITH TYPE "form"`, of which the broker draws nothing. */
  | Node<"form">;
