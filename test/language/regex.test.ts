// The verdicts here are those of .NET 10's own `Regex`.
import { expect, test } from "@jest/globals";
import { parseRegex } from "../../src/language/regex/parser.js";

const patterns = (text: TemplateStringsArray) => text.raw.join("").trim().split(/\s+/);

test.each(patterns`
  (?i)a \Aa\z ^* (?=a)+ a{,2} {x} a{1 ] []a] [^]a] [\w-.] [a-] [\--a] [[:alpha:]] [\b] \e\cM\07 \< \p{Lu} a(?#c)*
  (?x)a#( (?'n'a)\k'n' (?<n>a)\1 (?<5>a)\5 (?<n>a)|(?<n>b) (?s:.) (?n)(a) (?<größe>a) a+? () | \<1a>
`)("%s is valid", (pattern) => {
  expect(parseRegex(pattern).kind).toBe("valid");
});

test.each(patterns`
  (?>a) \Ga [a-z-[aeiou]] \p{IsGreek} (a)?(?(1)b|c) (?<o>a)(?<c-o>b) a(?i)b (?i:a)b \101 (?<n>a)(?<n>b)\k<n>
`)("%s is valid, and cannot run here", (pattern) => {
  expect(parseRegex(pattern).kind).toBe("unsupported");
});

test.each([
  ["(a", "A `(` is never closed"],
  ["(?>a", "A `(` is never closed"],
  ["a)", "A `)` closes nothing"],
  ["[a", "A `[` is never closed"],
  ["[]", "A `[` is never closed"],
  ["*.csv", "`*` has nothing to repeat"],
  ["(?i)+", "`+` has nothing to repeat"],
  ["a|{2}", "`{2}` has nothing to repeat"],
  ["a++", "`+` repeats a repetition"],
  ["a{3,2}", "Nothing can be repeated `{3,2}` times"],
  ["(?P<n>a)", "`(?P<` is Python's way to name a group"],
  ["(?u)a", "What follows `(?u` opens no kind of group"],
  ["(?<1st>a)", "`(?<1st>` has no valid name"],
  ["[z-a]", "The range `z-a` runs backwards"],
  ["[a-\\d]", "A range ends in a class of characters"],
  ["[a-z-[x]y]", "A class goes on after its `-[…]`"],
  ["a\\_b", "`\\_` is not an escape"],
  ["\\x4", "`\\x` lacks its code"],
  ["a\\", "It ends in a backslash"],
  ["\\p{Alpha}", "`\\p{Alpha}` names no Unicode category"],
  ["(a)\\2", "It refers to a group `2`, and has none"],
  ["\\k<n>", "It refers to a group `n`, and has none"],
  ["\\k", "`\\k` lacks the name of a group"],
])("%s is refused: %s", (pattern, message) => {
  expect(parseRegex(pattern)).toMatchObject({ kind: "invalid", message });
});
