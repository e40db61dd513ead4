/** A longer word is found only if it is equal but for case and hyphens: the index grows with the square of the length. */
const LONGEST_INDEXED = 64;

/**
 * A look-up of the words that may be a typo for another, without comparing it with each. It finds every word within one
 * edit, letter case and `-` against `_` aside, and some within two.
 */
export function nearWordsAmong(words: Iterable<string>): (word: string) => readonly string[] {
  const wordsByKey = new Map<string, string[]>();
  for (const word of new Set(words)) {
    for (const key of keysOf(word)) {
      const sharing = wordsByKey.get(key);
      if (sharing) sharing.push(word);
      else wordsByKey.set(key, [word]);
    }
  }
  return (word) => [...new Set(keysOf(word).flatMap((key) => wordsByKey.get(key) ?? []))];
}

/** The word as it is compared: in lower case, with `_` for `-`. */
export function plainSpellingOf(word: string): string {
  return word.toLowerCase().replaceAll("-", "_");
}

/** Two words one edit apart are equal once each has lost at most one character. */
function keysOf(word: string): string[] {
  const plain = plainSpellingOf(word);
  const keys = [plain];
  if (plain.length > LONGEST_INDEXED) return keys;
  for (let at = 0; at < plain.length; at++) keys.push(plain.slice(0, at) + plain.slice(at + 1));
  return keys;
}
