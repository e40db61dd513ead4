import { readFileSync } from "node:fs";
import { expect, test } from "@jest/globals";
import fc from "fast-check";
import { KEYWORDS } from "../../src/syntax/keywords.js";
import { parseLot } from "../../src/syntax/parse.js";
import { tokensOf } from "../../src/syntax/scan/scanner.js";
import { CASE_TEXTS, damaged, lotPiece } from "../support/lot-arbitraries.js";

const anyText = fc.oneof(
  { weight: 6, arbitrary: damaged(CASE_TEXTS) },
  { weight: 1, arbitrary: fc.array(lotPiece, { maxLength: 40 }).map((pieces) => `DEFINE ${pieces.join(" ")}`) },
  { weight: 1, arbitrary: fc.string({ unit: "binary" }) },
);

function spansIn(node: unknown): { start: number; end: number }[] {
  if (typeof node !== "object" || node === null) return [];
  return "start" in node ? [node as never] : Object.values(node).flatMap(spansIn);
}

test("any text parses, with every span inside it, and every error has a remedy", () => {
  const law = fc.property(anyText, (text) => {
    const parsed = parseLot(text);
    expect(spansIn(parsed).filter(({ start, end }) => !(0 <= start && start <= end && end <= text.length))).toEqual([]);
    expect(parsed.errors.filter(({ message, help }) => !message || !help)).toEqual([]);
    expect(parsed.definitions.filter((each) => each.kind === "broken" && each.errors.length === 0)).toEqual([]);
  });
  fc.assert(law, { seed: 1, numRuns: 3000 });
});

test("tokens and comments cover every character but white space", () => {
  const law = fc.property(anyText, (text) => {
    const spans = [...tokensOf(text), ...parseLot(text).comments.map(({ span }) => span)].sort(
      (a, b) => a.start - b.start,
    );
    const visible = (piece: string) => piece.replace(/[\s\u200b-\u200d\u2060\u00ad]/g, "");
    expect(visible(spans.map(({ start, end }) => text.slice(start, end)).join(""))).toBe(visible(text));
  });
  fc.assert(law, { seed: 2, numRuns: 1000 });
});

test("the grammar lists every word that it spells out as a keyword", () => {
  const rules = readFileSync("src/syntax/lot.ohm", "utf8").replace(/\/\/.*/g, "");
  const words = [...rules.matchAll(/"([A-Z][A-Z\d_ ]*) "/g)].flatMap(([, terminal]) => terminal.split(" "));
  expect(words.filter((word) => !KEYWORDS.has(word))).toEqual([]);
});
