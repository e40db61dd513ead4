import { expect, test } from "@jest/globals";
import { evaluate } from "../support/runtime.js";

test.each([
  [String.raw`\w+`, "Größe 5", "Größe"],
  [String.raw`[\w-.]+`, "é-a.b c", "é-a.b"],
  [String.raw`[^\W\d]+`, "12Öl3", "Öl"],
  [String.raw`\bl\w*`, "Öl leer", "leer"],
  [String.raw`^\d+$`, "42\n", "42"],
  [String.raw`\A\d+\z`, "42\n", ""],
  [String.raw`\d+\Z`, "1 42\n", "42"],
  ["(?m)^b.*$", "a\nbc\nd", "bc"],
  ["(?is)A.B", "a\nb", "a\nb"],
  [String.raw`\#\-{x}]\/`, "#-{x}]/", "#-{x}]/"],
  ["[](){}|&&/-]+", "a](){}|&/-b", "](){}|&/-"],
  [String.raw`(?<d>[0-9a-f]{2})\k<d>\1`, "xababab", "ababab"],
  [String.raw`(\d+\.)+\d`, "v1.22.3", "1.22.3"],
  [String.raw`(?<n>a)(b)\1`, "aba abb", "abb"],
  ["(?x) a  b # the rest is a comment", "a b ab", "ab"],
])("the .NET pattern %s finds in %j the text %j", (pattern, payload, found) => {
  expect(evaluate(`"" + FILTER PAYLOAD USING REGEX "${pattern}"`, payload)).toBe(found);
});

test.each([String.raw`\Ga`, "[a-z-[aeiou]]", "(?>a)b"])("%s is declined", (pattern) => {
  expect(evaluate(`(PAYLOAD MATCHES REGEX "${pattern}")`, "a")).toMatch(
    /^declined: lot cannot run this pattern \([A-Z][\w ]+\)\.$/,
  );
});

test("a pattern that is not valid ends its run, with the fault that lint names", () => {
  expect(evaluate('(PAYLOAD MATCHES REGEX "(a")', "a")).toBe(
    "declined: lot cannot run this pattern (A `(` is never closed).",
  );
});

test("a pattern that would backtrack for years ends its run", () => {
  expect(evaluate('(PAYLOAD MATCHES REGEX "^(a+)+$")', `${"a".repeat(60)}b`)).toMatch(
    /^runaway: This pattern had not finished/,
  );
});
