// The reference of LoT's kinds and keywords. That of route types and their settings is in their schemas.
import { ACCESS_TERMS, ROUTE_TERMS, THING_TERMS } from "./blocks.js";
import type { Keyword, ReferenceEntry } from "./entry.js";
import { KIND_TERMS } from "./kinds.js";
import { MODEL_TERMS } from "./models.js";
import { OPERATOR_TERMS } from "./operators.js";
import { STATEMENT_TERMS } from "./statements.js";
import { TRIGGER_TERMS } from "./triggers.js";
import { VALUE_TERMS } from "./values.js";

const GROUPS: Readonly<Record<string, readonly Keyword[]>> = {
  "Kinds of definition": KIND_TERMS,
  "Triggers and the lines of an action": TRIGGER_TERMS,
  Statements: STATEMENT_TERMS,
  Values: VALUE_TERMS,
  "Types and comparisons": OPERATOR_TERMS,
  Models: MODEL_TERMS,
  "Routes and agents": ROUTE_TERMS,
  "Access rules": ACCESS_TERMS,
  "Things and themes": THING_TERMS,
};

/** A synonym is an entry of its own, whose example is spelled with it. */
export const KEYWORD_ENTRIES: readonly ReferenceEntry[] = Object.entries(GROUPS).flatMap(([group, keywords]) =>
  keywords.flatMap(({ term, synonyms = [], summary, example, notes = [] }) => {
    const kind = keywords === KIND_TERMS ? "kind" : "keyword";
    const entry: ReferenceEntry = { term, kind, group, summary, example, notes };
    const others = synonyms.map((synonym) => ({
      ...entry,
      term: synonym,
      summary: `Another spelling of \`${term}\`. ${summary}`,
      example: example.replace(term, synonym),
    }));
    return [entry, ...others];
  }),
);
