// The syntax tree of statements. A statement's `span` is its own logical line, without the lines under it.
import type { Span } from "../../base/span.js";
import type { CastType, Expression, Name, NumberLiteral, Spanned, StringLiteral, Suffix } from "./expression-tree.js";

export type Qos = 0 | 1 | 2;

/** The type after `INPUT x AS` or `SET x AS`. `ARRAY OF INT` is read as `ARRAY`. */
export type VariableType = CastType | "JSON";

/** A line that opens a block, and that block. */
export interface Clause extends Spanned {
  readonly body: readonly Statement[];
}

/** An `IF`, `ELSE IF` or `ELIF` line; under `SWITCH`, a `CASE` line with its value. */
export interface Branch extends Clause {
  readonly condition: Expression;
}

export interface NamedArgument extends Spanned {
  readonly name: Name;
  readonly value: Expression;
}

/** `field = value` under `PUBLISH MODEL`; `outer.inner = value` has a path of two. */
export interface FieldAssignment extends Spanned {
  readonly path: readonly [Name, ...Name[]];
  readonly value: Expression;
}

/** `STORE IN` or `FETCH FROM`. */
export interface Storage extends Spanned {
  readonly kind: "storage";
  readonly verb: "store" | "fetch";
  readonly route: Name;
  readonly table?: StringLiteral;
  readonly when?: Expression;
  readonly limit?: NumberLiteral;
}

type Node<Kind extends string, Fields = unknown> = Spanned & { readonly kind: Kind } & Readonly<Fields>;

export type Statement =
  /** With a `path`, it writes one member of the variable. `itemType` follows `ARRAY OF`. */
  | Node<
      "set",
      { name: Name; path: readonly Suffix[]; type?: VariableType; itemType?: VariableType; value: Expression }
    >
  /** `verbSpan` covers `PUBLISH` or `KEEP`. */
  | Node<"publish-topic", { verbSpan: Span; topic: Expression; value: Expression; retain: boolean; qos?: Qos }>
  | Node<"keep-topic", { verbSpan: Span; topic: Expression; value: Expression }>
  | Node<"keep-setting", { store: "env" | "secret"; name: Expression; value: Expression }>
  | Node<"delete-setting", { store: "env" | "secret"; name: Expression }>
  /** `PUBLISH MODEL` or `KEEP MODEL`. Without a `topic`, it goes to the model's own. */
  | Node<
      "send-model",
      {
        verb: "publish" | "keep";
        model: Name;
        replaces: boolean;
        topic?: Expression;
        fields: readonly FieldAssignment[];
      }
    >
  /** `results` is undefined where there is no `RETURN`. */
  | Node<"call-action", { action: Name; args: readonly NamedArgument[]; results?: readonly Name[] }>
  | Node<"call-python", { target: StringLiteral; args: readonly Expression[]; result?: Name }>
  | Node<
      "call-service",
      { service: "MCP" | "LLM" | "AGENT"; target: StringLiteral; args: readonly NamedArgument[]; result?: Name }
    >
  /** `TRIGGER route TO data FOR event`. A bare event is a `name` node. */
  | Node<"trigger-route", { route: Name; data: Expression; event: Expression }>
  | Node<"if", { branches: readonly Branch[]; otherwise?: Clause }>
  /** `untilSpan` is the `UNTIL` line. */
  | Node<"repeat", { body: readonly Statement[]; until: Expression; untilSpan: Span }>
  | Node<"try", { body: readonly Statement[]; handler: Clause }>
  | Node<"switch", { subject: Expression; cases: readonly Branch[]; otherwise?: Clause }>
  | Node<"for", { name: Name; items: Expression; body: readonly Statement[] }>
  | Node<"while", { condition: Expression; body: readonly Statement[] }>
  | Node<"break">
  | Node<"continue">
  /** `v.APPEND(x)` or `DELETE v.member`; `target` is an `access` node. */
  | Node<"mutate", { isDelete: boolean; target: Expression }>
  | Storage
  /** A line with a syntax error, and the statements under it. */
  | Node<"error", { body: readonly Statement[] }>;

export type StatementOf<Kind extends Statement["kind"]> = Extract<Statement, { kind: Kind }>;
