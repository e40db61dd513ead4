// The syntax tree of expressions. Every node's `span` is a range of the parsed text.
import type { Span } from "../../base/span.js";

export interface Spanned {
  readonly span: Span;
}

/** Something the user named. `span` covers the bare letters, without quotes or braces, so a rename can replace it. */
export interface Name extends Spanned {
  readonly text: string;
}

/** Its `span` includes the quotes. */
export interface StringLiteral extends Spanned {
  readonly kind: "string";
  /** With its escapes decoded. */
  readonly text: string;
  /** What stands between the quotes, as written. */
  readonly raw: string;
  readonly quote: '"' | "'";
}

export interface NumberLiteral extends Spanned {
  readonly kind: "number";
  readonly value: number;
  /** Whether it is written without a decimal point. */
  readonly isInteger: boolean;
}

export interface BooleanLiteral extends Spanned {
  readonly kind: "boolean";
  readonly value: boolean;
}

/** `FLOAT` is read as `DOUBLE`. `BYTES` follows only `PAYLOAD`. */
export type CastType = "STRING" | "INT" | "DOUBLE" | "BOOL" | "TIMESTAMP" | "OBJECT" | "ARRAY" | "BYTES";

export type ClientWord =
  "CLIENTID" | "USER" | "ENDPOINT" | "CLEANSESSION" | "DISCONNECTREASON" | "SUBSCRIBETOPIC" | "SUBSCRIBEQOS";

/** All spellings of one comparison are read as one. `matches`, without `REGEX`, tests equality. */
export type ComparisonOperator =
  | "=="
  | "!="
  | "<"
  | "<="
  | ">"
  | ">="
  | "contains"
  | "not-contains"
  | "matches"
  | "not-matches"
  | "matches-regex"
  | "not-matches-regex";

export type ArithmeticOperator = "+" | "-" | "*" | "/" | "%";

/** One step of a run of operators of equal precedence, which groups from the left. */
export interface ArithmeticStep {
  readonly operator: ArithmeticOperator;
  readonly operatorSpan: Span;
  readonly operand: Expression;
}

/** `.member`, `.METHOD(args)` or `[index]`. */
export type Suffix =
  | (Spanned & { readonly kind: "member"; readonly name: Name; readonly args?: readonly Expression[] })
  | (Spanned & { readonly kind: "index"; readonly index: Expression });

type Node<Kind extends string, Fields = unknown> = Spanned & { readonly kind: Kind } & Readonly<Fields>;

export type Expression =
  | StringLiteral
  | NumberLiteral
  | BooleanLiteral
  | Node<"empty">
  | Node<"null">
  /** `{name}`. In a model it names a field. `{a.b}` is read as `GET JSON "b" IN {a}`. */
  | Node<"variable", { name: Name }>
  /** A word without braces: a model's field, a column in `WHERE`, an event of `TRIGGER`, or a variable or route before a suffix. */
  | Node<"name", { name: Name }>
  | Node<"payload">
  | Node<"topic-position", { position: NumberLiteral }>
  /** `TOPIC` alone: the triggering or requested topic. */
  | Node<"current-topic">
  | Node<"client", { word: ClientWord }>
  /** `GET TOPIC t`, and `TOPIC t` in an action. */
  | Node<"get-topic", { topic: Expression }>
  /** `TOPIC t` in a model. */
  | Node<"bound-topic", { topic: Expression }>
  /** `COLLECTION TO TOPIC "t"` in a model. */
  | Node<"collection", { topic: StringLiteral }>
  | Node<"topic-exists", { topic: Expression }>
  | Node<"get-json", { path: Expression; source: Expression }>
  | Node<"get-env", { name: Expression }>
  | Node<"get-secret", { name: Expression }>
  | Node<"get-model", { model: Name; route: Name; where?: Expression }>
  | Node<"get-proto", { field: StringLiteral; source: Expression; type?: CastType; model?: Name }>
  | Node<"timestamp", { format?: StringLiteral }>
  | Node<"random", { type?: "UUID" | "INT" | "DOUBLE"; low?: Expression; high?: Expression }>
  | Node<"filter", { source: Expression; pattern: StringLiteral }>
  | Node<"replace", { search: Expression; replacement: Expression; source: Expression }>
  | Node<"trim", { operand: Expression }>
  /** `first AND THEN step …`: in each step, a `result` node stands for the value so far, even where none is written. */
  | Node<"chain", { first: Expression; steps: readonly Expression[] }>
  | Node<"result">
  /** Without a pattern, `USING CSV`. */
  | Node<"split", { source: Expression; pattern?: StringLiteral }>
  | Node<"array", { items: readonly Expression[] }>
  | Node<"object", { entries: readonly { readonly key: StringLiteral; readonly value: Expression }[] }>
  /** `( inner )`. */
  | Node<"group", { inner: Expression }>
  | Node<"negate", { operand: Expression }>
  | Node<"not", { operand: Expression }>
  | Node<"cast", { operand: Expression; type: CastType }>
  /** Either `+` and `-`, or `*`, `/` and `%`. It is flat, so that a long sum is not a deep tree. */
  | Node<"arithmetic", { first: Expression; steps: readonly ArithmeticStep[] }>
  | Node<"logical", { operator: "AND" | "OR"; operands: readonly Expression[] }>
  | Node<"comparison", { left: Expression; operator: ComparisonOperator; operatorSpan: Span; right: Expression }>
  /** `operand IS [NOT] INT`. */
  | Node<"type-test", { operand: Expression; type: CastType; isNegated: boolean }>
  /** `PAYLOAD IS [NOT] Model`, in an access rule. */
  | Node<"model-test", { model: Name; isNegated: boolean }>
  | Node<"user-in-group", { group: StringLiteral }>
  | Node<"user-has", { permission: Name }>
  /** `IF … THEN … ELIF … THEN … ELSE …`; an `ELSE IF` is one more branch. */
  | Node<"conditional", { branches: readonly ConditionalBranch[]; otherwise?: Expression }>
  | Node<"access", { target: Expression; suffixes: readonly Suffix[] }>
  /** `MIN(a, b)`, `MAX`, `ATAN2`, `ATAN2_DEG`. */
  | Node<"function", { name: string; args: readonly Expression[] }>
  /** `SUM OF TOPIC "filter"`, `AVG`, `MIN`, `MAX`, `COUNT`. */
  | Node<"aggregate", { name: string; topic: Expression; limit?: NumberLiteral }>;

export interface ConditionalBranch {
  readonly condition: Expression;
  readonly value: Expression;
}

export type ExpressionOf<Kind extends Expression["kind"]> = Extract<Expression, { kind: Kind }>;
