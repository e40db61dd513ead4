import { closestWord } from "../../../src/base/near-miss.js";

/** Past this, a search for each finding would make the work grow with the square of the source. */
const MAX_CANDIDATES = 300;

/** The name that `word` is likely a typo for. */
export function suggestionFor(word: string, candidates: readonly string[]): string | undefined {
  return candidates.length > MAX_CANDIDATES ? undefined : closestWord(word, candidates);
}
