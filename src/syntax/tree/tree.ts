// The syntax tree of definitions. Bad LoT is a result, never an exception: a `broken` definition, with what could be read of it.
import type { Edit } from "../../base/edit.js";
import type { LotKind } from "../../base/kinds.js";
import type { Span } from "../../base/span.js";
import type { BooleanLiteral, Expression, Name, NumberLiteral, Spanned, StringLiteral } from "./expression-tree.js";
import type { Form } from "./forms.js";
import type { PanelLine } from "./panel-tree.js";
import type { ThingClause } from "./thing-tree.js";
import type { Clause, Qos, Statement, Storage, VariableType } from "./statement-tree.js";

export type * from "./expression-tree.js";
export type * from "./forms.js";
export type * from "./panel-tree.js";
export type * from "./statement-tree.js";
export type * from "./thing-tree.js";

export interface ParsedText {
  readonly definitions: readonly (Definition | BrokenDefinition)[];
  /** Every syntax error, in order: those of the broken definitions, and those of text before the first `DEFINE`. */
  readonly errors: readonly SyntaxProblem[];
  readonly comments: readonly Comment[];
}

export interface SyntaxProblem extends Spanned {
  readonly message: string;
  /** What to write instead. */
  readonly help: string;
  /** Given only where the repair is certain, as for a curly quote. */
  readonly edits?: readonly Edit[];
  /** Set, until the definition is read, where it upsets which line belongs to which. Such errors bring others with them. */
  readonly layoutFault?: "no-block" | "no-closer" | "column-0" | "misplaced" | "no-define";
}

/** Its `span` includes its markers, and no line end after it. */
export interface Comment extends Spanned {
  readonly marker: "//" | "--" | "/*";
}

export type Definition = Action | Model | Route | AccessRule | Agent | Thing | Panel | OpaqueDefinition;

export type DefinitionOf<Kind extends Definition["kind"]> = Definition & { readonly kind: Kind };

/** `span` runs from `DEFINE` to the definition's last token. */
export interface DefinitionBase extends Spanned {
  readonly name: Name;
  /** The `DEFINE` line. */
  readonly header: Span;
  /** The spellings in it that are old, new or unconfirmed, in order. */
  readonly forms: readonly Form[];
  /** Its logical lines in order; of a Thing, panel or theme, only the header. */
  readonly lines: readonly LayoutLine[];
  /** Whether it has the line `DISABLE true`, which the broker writes into a definition that an operator has stopped. */
  readonly isDisabled: boolean;
  /** The lines that are missing from it. Only the `tree` of a broken definition has any. */
  readonly unreadLines: readonly UnreadLine[];
}

/** A line with a syntax error, or one that cannot be understood without such a line. */
export interface UnreadLine extends Spanned {
  /** Its words, those inside strings and braces too. */
  readonly words: readonly string[];
  /** The lines that it is a part of, as a setting is of its block. None for a statement, which stands by itself. */
  readonly owners: readonly Span[];
  /** The text whose meaning it may change: a statement's own line, a tag, event or mapping, or else the whole definition. */
  readonly scope: Span;
}

/** What the reader of one kind works out; the rest is the same for all. */
export type Body<Whole extends Definition> = Omit<Whole, Exclude<keyof DefinitionBase, "name">>;

/** `span` runs from the line's first token to its last, over any physical lines that were joined to it. */
export interface LayoutLine extends Spanned {
  /** Where the white space before it starts. */
  readonly lineStart: number;
  /** How many blocks it lies in: 0 in column 0. */
  readonly depth: number;
}

/** A definition with a syntax error. It is never run or laid out, but its name and its good lines still count. */
export interface BrokenDefinition extends Spanned {
  readonly kind: "broken";
  /** Undefined if the word after `DEFINE` is no kind. */
  readonly declared?: LotKind;
  readonly name?: Name;
  readonly header: Span;
  readonly errors: readonly SyntaxProblem[];
  /** Its good lines. Undefined if the header is bad, or a rule has no decision left. */
  readonly tree?: Definition;
  /** The text of every word and string in it, any of which may be a name or a topic. */
  readonly mentions: ReadonlySet<string>;
}

export interface Action extends DefinitionBase {
  readonly kind: "action";
  readonly inputs: readonly Input[];
  /** Nearly always one. A callable action has one, with no trigger. */
  readonly handlers: readonly Handler[];
  readonly outputs: readonly Name[];
  readonly onError?: Clause;
  readonly description?: StringLiteral;
}

export interface Input extends Spanned {
  readonly name: Name;
  readonly type: VariableType;
}

export interface Handler {
  readonly triggers: readonly Trigger[];
  readonly body: readonly Statement[];
}

/** `EVERY 5 SECONDS`. The unit may be any word. */
export interface Interval extends Spanned {
  readonly kind: "interval";
  readonly amount: NumberLiteral;
  readonly unit: Name;
}

export type Trigger = Spanned &
  (
    | { readonly kind: "topic"; readonly filter: StringLiteral; readonly edge?: "RISING" | "FALLING" | Interval }
    | { readonly kind: "change"; readonly filter: StringLiteral }
    | { readonly kind: "every"; readonly interval: Interval }
    /** `day` is `MONDAY` to `SUNDAY`, `WEEKDAY`, `WEEKEND` or `DAY`. */
    | { readonly kind: "weekly"; readonly day: Name; readonly time: StringLiteral }
    | { readonly kind: "timestamp"; readonly time: StringLiteral }
    | { readonly kind: "cron"; readonly schedule: StringLiteral; readonly timezone?: StringLiteral }
    | { readonly kind: "subscribe"; readonly filter?: StringLiteral }
    | { readonly kind: "start" | "stop" | "connect" | "disconnect" }
  );

export interface Model extends DefinitionBase {
  readonly kind: "model";
  readonly topic?: StringLiteral;
  readonly parent?: Name;
  readonly isCollapsed: boolean;
  readonly keep: boolean;
  readonly retain: boolean;
  readonly qos?: Qos;
  readonly format?: "JSON" | "PROTOBUF" | "BOTH";
  readonly fields: readonly Field[];
  readonly storage: readonly Storage[];
  readonly onError?: Clause;
}

/** Synonyms are read as one: `FLOAT` and `SINGLE` as `DOUBLE`, `MAP` and `DICTIONARY` as `OBJECT`, `LIST` as `ARRAY`. */
export type FieldType = "STRING" | "INT" | "DOUBLE" | "BOOL" | "OBJECT" | "ARRAY" | "MODEL";

/** `span` is its `ADD` line. */
export interface Field extends Spanned {
  readonly name: Name;
  readonly type?: FieldType;
  /** The nested model, or with type `ARRAY` the model of each item. */
  readonly model?: Name;
  /** What follows `WITH`; a field bound to a topic has a `bound-topic` node here. */
  readonly source?: Expression;
  /** What follows `WITH DEFAULT`. */
  readonly fallback?: Expression;
  readonly isTrigger: boolean;
  readonly constraints: readonly Constraint[];
  readonly children: readonly Field[];
}

/** One part of `WITH CONSTRAINT`, with its values in order. */
export interface Constraint extends Spanned {
  readonly kind: "min" | "max" | "between" | "length" | "in" | "matches";
  readonly values: readonly (StringLiteral | NumberLiteral | BooleanLiteral)[];
}

export interface Route extends DefinitionBase {
  readonly kind: "route";
  /** As written, so perhaps an alias. */
  readonly type: Name;
  readonly blocks: readonly Block[];
  readonly onError?: Clause;
}

/** `ADD MAPPING Line1`, `ADD SQL_CONFIG`. `span` is that line. */
export interface Block extends Spanned {
  /** `MAPPING`, `TAG`, `EVENT`, `OPCUA_CONFIG` and so on. */
  readonly type: Name;
  readonly name?: Name;
  /** In order; a repeated key is kept. */
  readonly settings: readonly Setting[];
  /** A mapping's tags. */
  readonly blocks: readonly Block[];
  readonly onError?: Clause;
}

/** `WITH key value`. `span` is that line. */
export interface Setting extends Spanned {
  readonly key: Name;
  /** The name in `WITH SERVER_ENV "NAME" value`. */
  readonly entryName?: StringLiteral;
  readonly value: SettingValue;
}

/** A lone value in brackets is read as that value. */
export type SettingValue =
  | StringLiteral
  | NumberLiteral
  | BooleanLiteral
  | Interval
  | (Spanned & { readonly kind: "word"; readonly text: string })
  | (Spanned & { readonly kind: "get-env" | "get-secret"; readonly name: StringLiteral })
  /** `RANDOM UUID`, which has no parts, or values joined by `+`. */
  | (Spanned & { readonly kind: "computed"; readonly parts: readonly SettingValue[] })
  /** The `ADD "name" value` lines under `WITH HEADERS`. */
  | (Spanned & { readonly kind: "list"; readonly entries: readonly ListEntry[] });

export interface ListEntry extends Spanned {
  readonly name: StringLiteral;
  readonly value: SettingValue;
}

export interface AccessRule extends DefinitionBase {
  readonly kind: "rule";
  readonly priority: NumberLiteral;
  readonly scope: Name;
  readonly topic?: StringLiteral;
  readonly decision: Decision;
}

export type Decision = Spanned &
  (
    | { readonly kind: "allow" }
    /** `afterwards` holds the `PUBLISH TOPIC` and `KEEP TOPIC` lines that may follow `DENY` in a payload rule. */
    | { readonly kind: "deny"; readonly afterwards: readonly Statement[] }
    /** An `ELSE IF` is one more branch. */
    | { readonly kind: "if"; readonly branches: readonly DecisionBranch[]; readonly otherwise?: Decision }
  );

export interface DecisionBranch extends Spanned {
  readonly condition: Expression;
  readonly decision: Decision;
}

export interface Agent extends DefinitionBase {
  readonly kind: "agent";
  readonly llmRoute: Name;
  readonly settings: readonly Setting[];
  readonly blocks: readonly Block[];
}

/** A definition whose body lot does not parse line by line. */
export interface FreeFormDefinition extends DefinitionBase {
  /** The name after `OF` or `EXTENDS` in its header. */
  readonly parent?: Name;
  /** The text of every word and string in its body, any of which may be a name or a topic. */
  readonly mentions: ReadonlySet<string>;
}

export interface Thing extends FreeFormDefinition {
  readonly kind: "thing";
  /** A template deploys nothing. Any other Thing is a root. */
  readonly isTemplate: boolean;
  readonly clauses: readonly ThingClause[];
}

export interface Panel extends FreeFormDefinition {
  readonly kind: "panel";
  /** The few lines that lot understands. The broker repairs or drops whatever it cannot read in a panel. */
  readonly knownLines: readonly PanelLine[];
  readonly hasOtherLines: boolean;
}

/** Its body is kept and sent unjudged. */
export interface OpaqueDefinition extends FreeFormDefinition {
  readonly kind: "visu" | "theme" | "theme-variant";
}
