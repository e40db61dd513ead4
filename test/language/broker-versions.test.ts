import { expect, test } from "@jest/globals";
import { brokerDoes } from "../../src/language/broker-versions.js";

test.each([
  ["have-locked-rules", "2.9", false],
  ["have-locked-rules", "2.14", false],
  ["have-locked-rules", "2.14.2", true],
  ["have-locked-rules", undefined, undefined],
  ["reply-in-json", "v2.22.0-rc", true],
  ["take-newer-forms", "2.22.0", false],
  ["take-newer-forms", "2.22.20", undefined],
  ["take-newer-forms", "2.22.21", true],
  ["take-newer-forms", undefined, false],
  ["fail-on-json-of-python-result", "1.10", false],
  ["fail-on-json-of-python-result", "2.14.3", true],
  ["fail-on-json-of-python-result", "2.15", undefined],
  ["fail-on-json-of-python-result", "2.21", false],
] as const)("%s on broker %s: %s", (behaviour, version, answer) => {
  expect(brokerDoes(behaviour, version)).toBe(answer);
});
