import { test } from "@jest/globals";
import { RUNS_ALL } from "./sample.js";

/** A test of about a second or more, which runs only with LOT_TEST_ALL=1. Each command has a plain test too. */
export const slowTest = RUNS_ALL ? test : test.skip;

let count = 0;

/** As `slowTest`, but the first of each three in a file always runs. */
export function sampledTest(name: string, run: () => unknown): void {
  (count++ % 3 === 0 ? test : slowTest)(name, run);
}
