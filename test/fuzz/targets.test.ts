// A short run, which keeps the fuzzer in step with the parsers. `npm run fuzz` is the long one.
import { expect, test } from "@jest/globals";
import { inputsOf } from "./mutate.js";
import { feed, TARGETS } from "./targets.js";

test.each(Object.keys(TARGETS))("damaged %s input is read or refused, and keeps the laws", async (name) => {
  for (const input of inputsOf(TARGETS[name], 1, 10)) await expect(feed(name, input)).resolves.toBeUndefined();
});

test("a seed gives the same inputs again, and another seed others", () => {
  expect(inputsOf(TARGETS.lot, 1, 5)).toEqual(inputsOf(TARGETS.lot, 1, 5));
  expect(inputsOf(TARGETS.lot, 1, 5)).not.toEqual(inputsOf(TARGETS.lot, 2, 5));
});

// Each of these once took a time that grew with the square of its length.
test.each([
  ["server-url", `[::${"\n".repeat(1_000_000)}`],
  ["python", `# Script Name: A\ndef f(a${"-- %%".repeat(30_000)}):\n    pass\n`],
])("a long run in %s input is no hang", async (name, text) => {
  await expect(feed(name, Buffer.from(text))).resolves.toBeUndefined();
});
