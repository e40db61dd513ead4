// Random LoT for property tests: our own cases, damaged as an editor's slips would damage them.
import { readdirSync, readFileSync } from "node:fs";
import fc from "fast-check";
import { KEYWORDS } from "../../src/syntax/keywords.js";

/** The LoT of every case in fixtures/cases. */
export const CASE_TEXTS = readdirSync("fixtures/cases")
  .filter((name) => name.endsWith(".cases"))
  .flatMap((name) =>
    readFileSync(`fixtures/cases/${name}`, "utf8")
      .split(/^=== .*\n(?:### .*\n)*/m)
      .slice(1),
  );

const PIECES = [
  ...KEYWORDS,
  ...["(", ")", "[", "]", "{", "}", "{v}", "{a.b}", '"', '"a/b"', "'", "'1'", "\\", ",", ".", ":", ";", "#", "="],
  ...["+", "-", "*", "/", "--", "//", "/*", "*/", "1", "2.5", "x", "true", "DISABLE true", "“", "”", "\u00a0", "😀"],
  ...["\n", "\n", "\r\n", "\n    ", "\n        ", "\n  ", "\n\t", "\nDEFINE "],
];

export const lotPiece = fc.constantFrom(...PIECES);

/** `text` with a few words dropped, replaced or added. */
export function damaged(texts: readonly string[]): fc.Arbitrary<string> {
  const slip = fc.tuple(fc.nat(), fc.nat(2), fc.array(lotPiece, { maxLength: 2 }));
  return fc.tuple(fc.constantFrom(...texts), fc.array(slip, { minLength: 1, maxLength: 3 })).map(([text, slips]) => {
    const words = text.split(/(?<=\s)/);
    for (const [at, dropped, added] of slips)
      words.splice(at % words.length, dropped, ...added.map((each) => `${each} `));
    return words.join("");
  });
}
