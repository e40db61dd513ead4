import type { Edit } from "../../base/edit.js";
import type { Span } from "../../base/span.js";

/** A spelling that parses but is old, newer than broker 2.22, or confirmed by no source. The linter judges it. */
export interface Form {
  readonly name: FormName;
  readonly span: Span;
  /** For `newer-syntax`, the construct, as in `TRY`. */
  readonly detail?: string;
  /** The same thing in the documented spelling, where there is exactly one. */
  readonly edits?: readonly Edit[];
}

/** Users list these names in their config, so none may change. */
export type FormName =
  // Layout and comments
  | "wrapped-line" // one logical line over several physical ones
  | "tight-comment" // --note
  | "statement-on-do-line"
  // Actions
  | "several-triggers"
  | "every-day" // ON EVERY DAY AT "…"
  | "bare-variable-name" // SET x WITH 1
  | "other-separator" // TO, AS or IN for WITH
  | "set-equals" // SET "x" = 1
  | "variable-spelling" // SET {x}; a braced or quoted name after INPUT, OUTPUT or RETURN; RETURN AS in CALL ACTION
  | "publish-empty" // PUBLISH TOPIC t WITH EMPTY
  | "store-in-action"
  | "call-clauses-on-one-line"
  | "call-without-clause" // CALL PYTHON and its like without WITH or RETURN AS
  | "keep-model"
  | "quoted-model-name" // PUBLISH MODEL "M"
  | "inline-model-fields" // fields on the PUBLISH MODEL line
  | "field-commas" // commas between or after those fields
  | "quoted-field-name" // "field" = value
  | "to-topic" // PUBLISH MODEL M TO TOPIC "t"
  | "model-without-target" // PUBLISH MODEL without TO
  | "model-without-fields"
  // Expressions
  | "single-equals" // = for ==
  | "equal-word" // EQUAL for EQUALS
  | "plain-matches" // MATCHES without REGEX, outside an access rule
  | "negated-operator" // NOT EQUAL, IS NOT, NOT CONTAINS
  | "timestamp-with" // TIMESTAMP WITH "ISO"
  | "timestamp-without-format"
  | "random-without-range"
  | "prefix-trim"
  | "split"
  | "object-literal"
  | "array-literal"
  | "if-without-else"
  | "rule-test" // TOPIC EXISTS or USER HAS outside an access rule
  | "topic-without-get" // TOPIC "t" in an action
  | "bare-topic" // TOPIC alone, in an action or a model
  | "braced-member" // {v.member}
  // Models
  | "add-collection"
  | "with-value" // WITH VALUE "literal"
  | "proto-tag"
  | "format-without-with"
  | "repeated-clause" // a header clause given twice
  | "fetch-from"
  | "type-after-name" // ADD "x" AS STRING
  | "from-topic" // FROM TOPIC for WITH TOPIC
  | "comma-after-field"
  // Routes and access rules
  | "computed-setting" // brackets, + or RANDOM UUID in a setting
  | "quoted-block-name" // of an event or a mapping
  | "bare-word-value" // any but SELF
  | "route-store" // STORE inside a route
  | "topic-in-condition" // TOPIC alone, in an access rule
  // Anything from the vendor's reference for the release after 2.22
  | "newer-syntax";
