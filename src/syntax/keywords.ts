import grammar from "./lot.ohm-bundle.js";

/** The words that cannot name an action, a model or a variable without quotes. */
export const RESERVED_WORDS: ReadonlySet<string> = new Set(alternativesOf("reservedWord"));

/** Every word that the grammar spells out. */
export const KEYWORDS: ReadonlySet<string> = new Set([...RESERVED_WORDS, ...alternativesOf("softKeyword")]);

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
