import { readFileSync } from "node:fs";
import { expect, test } from "@jest/globals";
import fc from "fast-check";
import { ALIKE, matchAfresh, matchShape } from "../../src/syntax/match/shapes.js";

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

test("a shape whose match is made from a like one has the match that Ohm gives it", () => {
  const operand = fc.constantFrom("<variable>", "<number>", "<string>", "<round>");
  const other = fc.constantFrom(
    ...["PAYLOAD", "GET TOPIC <string>", "GET JSON <string>", "IN PAYLOAD", "TOPIC EXISTS <variable>", "AS INT", "-"],
    ...["TOPIC POSITION", "RANDOM BETWEEN", "AND", ". <name>", "<square>", "==", "WITH <number>", "THEN", "LIMIT"],
  );
  const step = fc.tuple(fc.constantFrom("+", "-", "*", "/", "%"), fc.oneof({ arbitrary: operand, weight: 4 }, other));
  const start = fc.constantFrom(
    ...[["expression"], ["statement", "SET <string> WITH"], ["statement", "PUBLISH TOPIC"], ["statement", "UNTIL"]],
    ...[
      ["setting", "WITH <name>"],
      ["modelLine", "ADD <string> WITH VALUE"],
      ["condition", "USER =="],
    ],
  );
  const rest = fc.array(fc.oneof({ arbitrary: step, weight: 5 }, other), { maxLength: 5 });
  const law = fc.property(start, fc.oneof(operand, other), rest, ([rule, ...lead], first, later) => {
    const symbols = [lead, first, later].flat(2).join(" ").split(" ");
    expect(
      matchShape(
        rule,
        symbols.map((symbol) => ({ symbol })),
      ),
    ).toEqual(matchAfresh(rule, symbols));
  });
  fc.assert(law, { seed: 3, numRuns: 3000 });
});
