import { distance } from "fastest-levenshtein";

/** Whether two words differ, but only by letter case or by one inserted, deleted, replaced or swapped character. */
export function isNearMiss(a: string, b: string): boolean {
  if (a === b || Math.abs(a.length - b.length) > 1) return false;
  const [left, right] = [a.toLowerCase(), b.toLowerCase()];
  return left === right || distance(a, b) === 1 || isSwap(a, b);
}

/** The candidate that `word` is most likely a typo for, if any is close enough to suggest. */
export function closestWord(word: string, candidates: Iterable<string>): string | undefined {
  const lower = word.toLowerCase();
  let best: string | undefined;
  let bestDistance = word.length < 3 ? 1 : word.length < 7 ? 2 : 3;
  for (const candidate of candidates) {
    if (candidate === word || Math.abs(candidate.length - word.length) >= bestDistance) continue;
    const other = candidate.toLowerCase();
    const edits = isSwap(lower, other) ? 1 : distance(lower, other);
    if (edits < bestDistance) [best, bestDistance] = [candidate, edits];
  }
  return best;
}

/** The candidates that are most like `word`, however far they are. One that holds it, or is held by it, comes first. */
export function nearestWords(word: string, candidates: Iterable<string>, count: number): string[] {
  const lower = word.slice(0, 100).toLowerCase();
  const scoreOf = (other: string): number => {
    const edits = distance(lower, other) / Math.max(lower.length, other.length);
    return Math.min(lower.length, other.length) > 3 && (other.includes(lower) || lower.includes(other))
      ? edits / 2
      : edits;
  };
  const scored = [...candidates].map((candidate) => ({ candidate, score: scoreOf(candidate.toLowerCase()) }));
  return scored
    .sort((a, b) => a.score - b.score)
    .slice(0, count)
    .map(({ candidate }) => candidate);
}

export function didYouMean(word: string, candidates: Iterable<string>): string | undefined {
  const near = closestWord(word, candidates);
  return near === undefined ? undefined : `Did you mean \`${near}\`?`;
}

function isSwap(a: string, b: string): boolean {
  if (a.length !== b.length) return false;
  let at = 0;
  while (at < a.length && a[at] === b[at]) at++;
  return at < a.length - 1 && a[at] === b[at + 1] && a[at + 1] === b[at] && a.slice(at + 2) === b.slice(at + 2);
}
