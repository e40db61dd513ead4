import { expect, test } from "@jest/globals";
import { textAt } from "../../src/base/span.js";
import { readJsonCells } from "../../src/source/notebook/json-notebook.js";

test.each([
  [
    "plain cells",
    String.raw`[{"value" : "a\\"}, {"kind": 2, "value":"\"value\": \"b"}]`,
    [String.raw`"a\\"`, String.raw`"\"value\": \"b"`],
  ],
  ["a `value` in metadata", `[{"metadata": {"value": "m"}, "value": "a"}]`, ['"a"']],
  ["a key given twice", `[{"value": "old", "value": "a"}]`, ['"a"']],
  ["a key that ends in the word", String.raw`[{"x\"value": "m", "value": "a"}]`, ['"a"']],
  ["an escaped key", String.raw`[{"metadata": {"value": "m"}, "v\u0061lue": "a"}]`, ['"a"']],
  ["cells under a key", `{"cells": [{"value": "a"}]}`, ['"a"']],
])("each cell's text is found in a notebook with %s", (_name, text, literals) => {
  expect(readJsonCells("a.lotnb", text).map(({ span }) => textAt(text, span))).toEqual(literals);
});

test("a cell that is nested past the limit is refused", () => {
  const text = `[{"value": "a", "metadata": ${"[".repeat(5000)}${"]".repeat(5000)}}]`;
  expect(() => readJsonCells("a.lotnb", text)).toThrow(/levels of nesting/);
});
