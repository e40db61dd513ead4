// The one reference of LoT, behind `lot explain`, hover, completion and docs/language.md.
import type { ReferenceEntry } from "../../language/reference/entry.js";
import { KEYWORD_ENTRIES } from "../../language/reference/keywords.js";
import { routeTypeNamed } from "../routes/route-types.js";
import { routeEntries } from "./routes.js";

export type { ReferenceEntry };

let entries: readonly ReferenceEntry[] | undefined;

export function referenceEntries(): readonly ReferenceEntry[] {
  return (entries ??= [...KEYWORD_ENTRIES, ...routeEntries()]);
}

/**
 * The entries of a term, in any letter case. A setting is `TYPE.KEY`, or a bare key for that of every type. A word that
 * is no term of its own gives the phrases that hold it, as `PUBLISH` gives `PUBLISH TOPIC` and `PUBLISH MODEL`.
 */
export function lookUpTerm(given: string): readonly ReferenceEntry[] {
  const term = given
    .trim()
    .toUpperCase()
    .replace(/\s+/g, " ")
    .replace(/^\w+(?=\.)/, (type) => routeTypeNamed(type)?.name ?? type);
  const exact = referenceEntries().filter((entry) => entry.term === term);
  if (KEYWORD_ENTRIES.some((entry) => entry.term === term)) return exact;
  const phrases = KEYWORD_ENTRIES.filter((entry) => ` ${entry.term} `.includes(` ${term} `));
  // `LLM` is a route type, and a word of `CALL LLM`.
  if (exact.length + phrases.length > 0) return [...exact, ...phrases];
  const settings = referenceEntries().filter((entry) => entry.term.endsWith(`.${term}`));
  const withoutVerb = /^(?:DEFINE|ADD|WITH(?: TYPE)?|AS) (.+)/.exec(term)?.[1];
  return settings.length > 0 || withoutVerb === undefined ? settings : lookUpTerm(withoutVerb);
}
