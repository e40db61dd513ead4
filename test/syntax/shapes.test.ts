import { readFileSync } from "node:fs";
import { expect, test } from "@jest/globals";
import { ALIKE } from "../../src/syntax/shapes.js";

test.each(ALIKE.map((symbols) => [symbols]))(
  "the grammar offers %j only side by side, so they may share a match",
  (symbols) => {
    const terminals = symbols.map((symbol) => `"${symbol} "`);
    const grammar = readFileSync("src/syntax/lot.ohm", "utf8").replaceAll(terminals.join(" | "), "");
    const otherTerminals = grammar.replace(/\/\/ .*/g, "").match(/"[^"\n]* "/g)!;
    expect(
      otherTerminals.flatMap((terminal) => terminal.slice(1, -2).split(" ")).filter((each) => symbols.includes(each)),
    ).toEqual([]);
  },
);
