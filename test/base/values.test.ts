import { expect, test } from "@jest/globals";
import { parseDuration, renderDuration } from "../../src/base/duration.js";
import { closestWord, isNearMiss } from "../../src/base/near-miss.js";
import { printable } from "../../src/base/text.js";
import { wildcardMatches } from "../../src/base/topic-filter.js";

test("reads and writes lengths of time", () => {
  expect(["500ms", "1.5s", "1h30m", "0"].map(parseDuration)).toEqual([500, 1500, 5_400_000, 0]);
  expect([500, 15_000, 5_400_000].map(renderDuration)).toEqual(["500ms", "15s", "90m"]);
  expect(() => parseDuration("15")).toThrow("`15` is not a length of time.");
});

test.each([
  ["a/+/b/+", "a/x/b/y", ["x", "y"]],
  ["a/#", "a", []],
  ["a/+", "a", undefined],
  ["a/+", "a/b/c", undefined],
  ["#", "$SYS/x", undefined],
])("filter %s against %s", (filter, topic, matches) => {
  expect(wildcardMatches(filter, topic)).toEqual(matches);
});

test("a near miss is one slip of the hand", () => {
  expect(["Level", "levl", "lveel", "lever", "level", "lower"].map((word) => isNearMiss("level", word))).toEqual([
    true,
    true,
    true,
    true,
    false,
    false,
  ]);
  expect(closestWord("ScaleWieght", ["ScaleHeights", "ScaleWeight"])).toBe("ScaleWeight");
});

test("foreign text cannot steer a terminal", () => {
  expect(printable("a\u001b[2J\tb\n")).toBe("a␛[2J\tb\n");
});
