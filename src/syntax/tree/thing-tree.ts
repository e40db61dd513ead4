// The clauses of a Thing. The definitions among them stay text, since their placeholders are filled in before they are parsed.
import type { LotKind } from "../../base/kinds.js";
import type { Span } from "../../base/span.js";
import type { Name, Spanned } from "./expression-tree.js";

export type ThingClause = ParameterClause | InstanceClause | DisableClause | DefinitionClause | BadClause;

/** `WITH PARAM name [AS kind] [value]`: a declaration, or under a line with `OF` an argument. */
export interface ParameterClause extends Spanned {
  readonly kind: "parameter";
  readonly name: Name;
  /** The kind of definition that its value names. */
  readonly refersTo?: LotKind;
  /** Without its quotes. */
  readonly value?: TemplateText;
}

/** `WITH THING name OF template`. `span` is that line. */
export interface InstanceClause extends Spanned {
  readonly kind: "instance";
  readonly name: Name;
  readonly template: Name;
  readonly args: readonly (ParameterClause | BadClause)[];
}

/** `WITH DISABLE "dock.ReportOpen"`. */
export interface DisableClause extends Spanned {
  readonly kind: "disable";
  readonly path: Name;
}

/** `WITH ACTION name` or the like. `span` is that line. */
export interface DefinitionClause extends Spanned {
  readonly kind: "definition";
  readonly declared: LotKind;
  readonly name: Name;
  /** All of it, from its `WITH` to its last token. */
  readonly body: TemplateText;
  /** The column of its `WITH`, from 0. */
  readonly indent: number;
}

/** A line that is no clause. */
export interface BadClause extends Spanned {
  readonly kind: "bad";
  readonly message: string;
  readonly help: string;
}

/** Text as it is written. */
export interface TemplateText extends Spanned {
  readonly text: string;
  /** In order, without those in comments. */
  readonly placeholders: readonly Placeholder[];
}

export interface Placeholder {
  /** Undefined for `\{{`, which stands for `{{`. */
  readonly name: string | undefined;
  /** With its braces. */
  readonly span: Span;
}
