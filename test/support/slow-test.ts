import { test } from "@jest/globals";
import { RUNS_ALL } from "./sample.js";

/** A test of about a second or more, which runs only with LOT_TEST_ALL=1. Each command has a plain test too. */
export const slowTest = RUNS_ALL ? test : test.skip;
