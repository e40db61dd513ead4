import { groupBy } from "../../../src/base/group-by.js";
import { memoize } from "../../../src/base/memoize.js";
import { isNearMiss } from "../../../src/base/near-miss.js";
import { nearWordsAmong, plainSpellingOf } from "../words/near-words.js";

/** Shorter levels are too often one letter apart on purpose. */
const SHORTEST_MISSPELLED = 5;

/** A look-up of those of `levels` for which another level is likely a typo. */
export function typosAmong(levels: ReadonlySet<string>): (level: string) => readonly string[] {
  const bySpelling = groupBy(levels, plainSpellingOf);
  // Most levels differ from others only in a number. Such a family is searched only for a level of a family near it.
  const families = groupBy(levels, familyOf);
  const nearFamilies = nearWordsAmong(families.keys());
  const nearMembers = memoize<string[], (level: string) => readonly string[]>(nearWordsAmong);
  const neighboursOf = remembered((family) =>
    nearFamilies(family).flatMap((other) => (other === family ? [] : [families.get(other) ?? []])),
  );
  return remembered((level) => {
    const respelled = bySpelling.get(plainSpellingOf(level))?.filter((other) => other !== level) ?? [];
    if (level.length < SHORTEST_MISSPELLED) return respelled;
    const near = neighboursOf(familyOf(level)).flatMap((family) => nearMembers(family)(level));
    return [...respelled, ...near.filter((other) => isMisspelling(level, other))];
  });
}

function familyOf(level: string): string {
  return plainSpellingOf(level).replace(/\d+/g, "");
}

function isMisspelling(a: string, b: string): boolean {
  if (b.length < SHORTEST_MISSPELLED || !isNearMiss(a, b)) return false;
  // Siblings differ in their last character or in a one-letter word: state and stats, x_axis and y_axis.
  return !(a.length === b.length && a.slice(0, -1) === b.slice(0, -1)) && stemOf(a) !== stemOf(b);
}

function stemOf(level: string): string {
  return level.replace(/(?<![A-Za-z])[A-Za-z](?![a-z])|(?<=[a-z])[A-Z](?![a-z])|\d/g, "");
}

function remembered<Value>(compute: (text: string) => Value): (text: string) => Value {
  const results = new Map<string, Value>();
  return (text) => {
    let value = results.get(text);
    if (value === undefined) results.set(text, (value = compute(text)));
    return value;
  };
}
