// What is known of each spelling that the parser notes, and what to write instead.
import type { FormName } from "../../../src/syntax/tree/tree.js";

/** Spellings that work, and are only not the usual ones. Each is given the text at its form's span. */
export const CANONICAL_SPELLINGS = {
  "bare-variable-name": (name: string) => ({ written: `SET ${name}`, usual: `SET "${name}"` }),
  "other-separator": (word: string) => ({ written: word, usual: "WITH" }),
  "timestamp-with": () => ({ written: 'TIMESTAMP WITH "…"', usual: 'TIMESTAMP "…"' }),
  "with-value": () => ({ written: "WITH VALUE", usual: "WITH" }),
} satisfies Partial<Record<FormName, (text: string) => { written: string; usual: string }>>;

type DiscouragedForm = keyof typeof CANONICAL_SPELLINGS;

export function isDiscouraged(name: FormName): name is DiscouragedForm {
  return Object.hasOwn(CANONICAL_SPELLINGS, name);
}

/** The parser's other forms, and two that show only in the tree. */
export type UnconfirmedForm = Exclude<FormName, DiscouragedForm> | "ambiguous-get-topic" | "get-topic-as-array";

export interface FormMeaning {
  /** How a sentence about it starts. */
  readonly subject: string;
  /** How that sentence ends, where it is more than that the form is old or unconfirmed. */
  readonly verdict?: string;
  readonly help: string;
  /** Whether it comes from the vendor's material for broker 1.x. */
  readonly isOld?: true;
  /** What 2.x does with it, unless it probably works. */
  readonly outcome?: "likely-fails" | "refused";
  /** Whether its replacement rests on a guess at what it means. */
  readonly isFixAGuess?: true;
}

export const FORM_MEANINGS: Readonly<Record<UnconfirmedForm, FormMeaning>> = {
  "wrapped-line": { subject: "A statement that runs over several lines", isOld: true, help: "Write it on one line." },
  "tight-comment": { subject: "A comment without a space after `--`", help: "Write `-- ` with the space." },
  "statement-on-do-line": { subject: "A statement on the `DO` line", help: "Move it to an indented line of its own." },
  "several-triggers": {
    subject: "An action with several triggers",
    help: "Write one action for each trigger, and let them call a shared one.",
  },
  "every-day": {
    subject: "`ON EVERY DAY AT`",
    verdict: "is not in broker 2.22",
    outcome: "likely-fails",
    help: "Write two actions, with `ON EVERY WEEKDAY AT` and `ON EVERY WEEKEND AT`.",
  },
  "set-equals": { subject: "`=` in a `SET`", isOld: true, help: "Write `WITH`." },
  "variable-spelling": {
    subject: "This way to name a variable",
    help: 'Write `SET "name"`, but a bare name after `INPUT`, `OUTPUT` and the `RETURN` of `CALL ACTION`.',
  },
  "publish-empty": {
    subject: "Publishing `EMPTY`",
    verdict: "is refused by broker 2.22.0",
    outcome: "likely-fails",
    help: 'Publish a marker such as `"none"`.',
  },
  "store-in-action": { subject: "`STORE IN` in an action", help: "Put `STORE IN` in a model, and publish that model." },
  "call-clauses-on-one-line": { subject: "`WITH` and `RETURN` on one line", help: "Give each a line of its own." },
  "call-without-clause": {
    subject: "A call without `WITH` or without `RETURN AS`",
    help: "Write both lines: `WITH ()` passes nothing, and `RETURN AS {result}` may go unused.",
  },
  "keep-model": {
    subject: "`KEEP MODEL`",
    help: "Put `KEEP` on the model's `DEFINE` line, and write `PUBLISH MODEL`.",
  },
  "quoted-model-name": { subject: "A model's name in quotes", help: "Write the name without the quotes." },
  "inline-model-fields": {
    subject: "A field on the `PUBLISH MODEL` line",
    isOld: true,
    help: "End the line with `WITH`, and put each field on an indented line of its own.",
  },
  "field-commas": { subject: "A comma after a field", isOld: true, help: "Write one field a line, without commas." },
  "quoted-field-name": { subject: "A quoted name before `=`", help: "Write the field's name without the quotes." },
  "to-topic": { subject: "`TO TOPIC` in `PUBLISH MODEL`", help: "Write `TO` alone." },
  "model-without-target": { subject: "`PUBLISH MODEL` without `TO`", help: 'Add `TO "the/topic"`.' },
  "model-without-fields": {
    subject: "`PUBLISH MODEL` without fields",
    help: "Add `WITH`, and a `field = value` line under it.",
  },
  "single-equals": { subject: "`=` in a comparison", isOld: true, help: "Write `==`." },
  "equal-word": { subject: "`EQUAL`", isOld: true, help: "Write `EQUALS` or `==`." },
  "plain-matches": {
    subject: "`MATCHES` without `REGEX`",
    verdict: "only tests equality",
    help: "Write `==`, or `MATCHES REGEX` for a pattern.",
  },
  "negated-operator": {
    subject: "This negated operator",
    help: "Write `!=` for `IS NOT` and `NOT EQUAL`, and `NOT MATCHES REGEX` for `NOT CONTAINS`.",
  },
  "timestamp-without-format": {
    subject: "`TIMESTAMP` without a format",
    help: 'Write `TIMESTAMP "ISO"`, or another format.',
  },
  "random-without-range": { subject: "`RANDOM` without a range", help: "Add `BETWEEN low AND high`." },
  "prefix-trim": {
    subject: "`TRIM` before its value",
    verdict: "is refused by broker 2.x",
    isOld: true,
    outcome: "refused",
    help: "Put it after the value: `{name} TRIM`.",
  },
  split: {
    subject: "`SPLIT`",
    verdict: "is known only from broker 1.x, and likely fails on 2.x",
    isOld: true,
    outcome: "likely-fails",
    help: "Use `FILTER … USING REGEX`, or Python.",
  },
  "object-literal": {
    subject: "An object in braces",
    verdict: "is refused by broker 2.x",
    isOld: true,
    outcome: "refused",
    help: "Define a `COLLAPSED` model, and send it with `PUBLISH MODEL`.",
  },
  "array-literal": {
    subject: "A list in square brackets",
    verdict: "likely fails to compile on broker 2.22",
    outcome: "likely-fails",
    help: 'Write it as JSON text: `"[1, 2]"`.',
  },
  "if-without-else": { subject: "An `IF` value without `ELSE`", help: "Add `ELSE` and the other value." },
  "rule-test": {
    subject: "This test",
    verdict: "is documented only for access rules",
    help: "For `TOPIC EXISTS t`, write `GET TOPIC t != EMPTY`. Check a permission in a rule.",
  },
  "topic-without-get": { subject: "`TOPIC` without `GET` in an action", isFixAGuess: true, help: "Write `GET TOPIC`." },
  "bare-topic": { subject: "`TOPIC` alone", help: "Read the levels with `TOPIC POSITION`." },
  "braced-member": { subject: "`{name.member}`", isFixAGuess: true, help: 'Write `GET JSON "member" IN {name}`.' },
  "ambiguous-get-topic": {
    subject: "The `+` after this `GET TOPIC`",
    verdict: "may add to the value, or lengthen the topic",
    outcome: "likely-fails",
    help: 'Write `(GET TOPIC "…" AS DOUBLE) + {name}` for the one, and `GET TOPIC ("…" + {name})` for the other.',
  },
  "get-topic-as-array": {
    subject: "`SET` with `GET TOPIC … AS ARRAY`",
    verdict: "fails to compile",
    outcome: "likely-fails",
    help: "Read it `AS STRING`, and take the items with `GET JSON`.",
  },
  "add-collection": { subject: "`ADD COLLECTION`", isOld: true, help: 'Write `ADD ARRAY Model "name"`.' },
  "proto-tag": { subject: "`PROTO_TAG`", help: "Remove it, unless your broker is known to take it." },
  "format-without-with": { subject: "`FORMAT` without `WITH`", help: "Write `WITH FORMAT`." },
  "repeated-clause": { subject: "A clause that is given twice", help: "Remove one of the two." },
  "fetch-from": {
    subject: "`FETCH FROM`",
    verdict: "does nothing on broker 2.22, and the next release refuses it",
    outcome: "likely-fails",
    help: "Read the row in an action, with `GET MODEL`.",
  },
  "type-after-name": { subject: "A type after the field's name", help: 'Put it first: `ADD STRING "name"`.' },
  "from-topic": { subject: "`FROM TOPIC`", help: "Write `WITH TOPIC`." },
  "comma-after-field": { subject: "A comma after an `ADD` line", help: "Remove it." },
  "computed-setting": {
    subject: "A setting with brackets, `+` or `RANDOM UUID`",
    help: "Write one plain value, or `GET ENV`.",
  },
  "quoted-block-name": { subject: "The name of an event or mapping in quotes", help: "Write it without the quotes." },
  "bare-word-value": { subject: "A value that is a bare word", help: "Put it in double quotes." },
  "route-store": { subject: "`STORE` inside a route", isOld: true, help: "Put `STORE IN` in a model." },
  "topic-in-condition": {
    subject: "`TOPIC` alone in a rule",
    help: "Put the filter on the `DEFINE` line, after `TO TOPIC`.",
  },
  "newer-syntax": {
    subject: "This syntax",
    verdict: "is newer than broker 2.22.0, which likely refuses it",
    outcome: "likely-fails",
    help: "Do without it, or set `brokerVersion` if your broker is later.",
  },
};
