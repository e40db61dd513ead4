// Completes variables, topics, the keys of a payload, and the words that the grammar takes as names.
import { lineAround } from "../../base/span.js";
import { PERMISSION_TAGS } from "../../language/access/built-in-rules.js";
import { SCOPES } from "../../language/access/scopes.js";
import { TIME_FORMAT_NAMES } from "../../language/literals/date-pattern.js";
import { TIME_UNITS } from "../../language/literals/schedule.js";
import { writesOf } from "../../language/variables.js";
import { DAYS } from "../../syntax/days.js";
import type { Expression } from "../../syntax/tree/tree.js";
import { statementsOf } from "../../syntax/tree/walk.js";
import { payloadOfValue, payloadUnder } from "../references/payloads.js";
import { topicIndexOf } from "../topics/topic-index.js";
import type { Candidate, Slot } from "./slot.js";

/** The inputs of the action, and the variables that the lines above set. */
export function variablesAt({ definition, expected, lead, lineOffset }: Slot): Candidate[] {
  // After these words a variable is declared.
  if (!definition || !expected.has("<variable>") || /^(?:|INPUT|FOR|FOR EACH)$/.test(lead)) return [];
  const inputs = definition.kind === "action" ? definition.inputs : [];
  const writes = statementsOf(definition).flatMap((each) => (each.span.start < lineOffset ? writesOf(each) : []));
  const form = lead === "SET" ? "string" : lead === "OUTPUT" ? "name" : "variable";
  return [...inputs, ...writes].map(({ name }) => ({ label: name.text, kind: "variable", form }));
}

/** The project's topics, with `+` for a level that is computed. */
export function topicsAt({ project, cell, span, expected, lead, tokens, rules }: Slot): Candidate[] {
  const isInSetting = tokens.length === 2 && /^WITH \w*_TOPIC$/.test(tokens.map(({ text }) => text).join(" "));
  const isAfterKeyword = /(?:\bTOPIC(?: EXISTS)?|ON CHANGE|ON SUBSCRIBE|^(?:PUBLISH|KEEP) MODEL .* TO)$/.test(lead);
  if (!expected.has("<string>") || !(isInSetting || isAfterKeyword)) return [];
  const takesFilter = !rules.includes("statement");
  return topicIndexOf(project).uses.flatMap(({ entry, use, pattern }): Candidate | [] => {
    // An earlier keystroke may have put the half-typed topic itself into the index.
    const isItself =
      use.span.start === span.start - 1 && entry.cell.file === cell.file && entry.cell.number === cell.number;
    if (isItself || use.text === "" || (!takesFilter && pattern.at(-1) === "#")) return [];
    const label = use.text.includes("{") ? pattern.map((level) => level ?? "+").join("/") : use.text;
    return { label, kind: "topic", form: "string" };
  });
}

/** After `GET JSON`, the fields of the models whose JSON is read: that of the variable after `IN`, or else the payload. */
export function payloadKeysAt({ project, definition, cell, span, lead }: Slot): Candidate[] {
  if (!definition || !lead.endsWith("GET JSON")) return [];
  const rest = cell.text.slice(span.end, lineAround(cell.text, span.end).end);
  const [, variable] = /^"?\s*IN\s+\{(\w+)\}/.exec(rest) ?? [];
  const source: Expression =
    variable === undefined ? { kind: "payload", span } : { kind: "variable", name: { text: variable, span }, span };
  const outer = cell.text.slice(span.start, span.end).split(".").slice(0, -1);
  const { shapes } = outer.reduce(
    (payload, key) => payloadUnder(project, payload, key.replace(/\[.*/, "")),
    payloadOfValue(project, definition, source),
  );
  return shapes.flatMap(({ model, fields }) =>
    fields.map(({ name, type }): Candidate => {
      const detail = `${type ?? "field"} of ${model.name.text}`;
      return { label: [...outer, name.text].join("."), kind: "field", form: "string", detail };
    }),
  );
}

const WORDS: readonly (readonly [lead: RegExp, words: readonly string[], form?: Candidate["form"]])[] = [
  [/(?:EVERY|TIMER ON) <number>$/, TIME_UNITS],
  [/ON EVERY$/, [...DAYS.keys()]],
  [/^(?:DEFINE|WITH) RULE .* FOR$/, SCOPES],
  [/USER HAS$/, PERMISSION_TAGS],
  [/(?<!\b(?:ON|AS|IS) )TIMESTAMP$/, TIME_FORMAT_NAMES, "string"],
];

export function wordsAt({ lead }: Slot): Candidate[] {
  const [, words = [], form = "word"] = WORDS.find(([pattern]) => pattern.test(lead)) ?? [];
  return words.map((label) => ({ label, kind: "value", form }));
}
