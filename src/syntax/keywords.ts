import { groupBy } from "../base/group-by.js";
import grammar from "./lot.ohm-bundle.js";

/** The words that cannot name an action, a model or a variable without quotes. */
export const RESERVED_WORDS: ReadonlySet<string> = new Set(alternativesOf("reservedWord"));

/** Every word that the grammar spells out. */
export const KEYWORDS: ReadonlySet<string> = new Set([...RESERVED_WORDS, ...alternativesOf("softKeyword")]);

/** Taken from an object's keys, each is the very string that a literal in our code is, and compares by identity. */
const KEYWORDS_BY_SKETCH = groupBy(
  Object.keys(Object.fromEntries([...KEYWORDS].map((keyword) => [keyword, true]))),
  (keyword) => sketchOf(keyword, 0, keyword.length),
);

/** The keyword that stands from `start` to `end`. Most words are one, so it is found without cutting the word out. */
export function keywordAt(text: string, start: number, end: number): string | undefined {
  const candidates = KEYWORDS_BY_SKETCH.get(sketchOf(text, start, end));
  if (!candidates) return undefined;
  for (const keyword of candidates)
    if (keyword.length === end - start && text.startsWith(keyword, start)) return keyword;
  return undefined;
}

/** A number made of a word's first and last letter. */
function sketchOf(text: string, start: number, end: number): number {
  return text.charCodeAt(start) * 128 + text.charCodeAt(end - 1);
}

export function isBoolean(word: string): boolean {
  return (word.length === 4 || word.length === 5) && /^(?:true|false)$/i.test(word);
}

/** Whether `text` can be written without quotes where LoT takes a name. */
export function isBareName(text: string): boolean {
  return /^[A-Za-z_]\w*$/.test(text) && !RESERVED_WORDS.has(text) && !isBoolean(text);
}

function alternativesOf(rule: string): string[] {
  const { terms } = grammar.rules[rule]?.body as unknown as { terms: readonly { obj: string }[] };
  return terms.map(({ obj }) => obj.trim());
}
