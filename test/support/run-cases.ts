// Reads fixtures/cases/runtime.runs: projects that `lot test` must pass.
import { readFileSync } from "node:fs";
import { expect, test } from "@jest/globals";
import { runScenarios } from "./scenario.js";

const CASES = readFileSync(new URL("../../fixtures/cases/runtime.runs", import.meta.url), "utf8")
  .split(/^=== runs /m)
  .slice(1)
  .map((block) => {
    const [, name, broker, body] = /^(\S+)(?: broker=(\S+))?\n(.*)$/s.exec(block);
    const [code, scenario] = body.split("--- scenario\n");
    const [lot, python] = code.split("--- python\n");
    const files = {
      "main.lot": lot,
      "lot.config.json": JSON.stringify({ brokerVersion: broker }),
      ...(python && { "script.py": python }),
    };
    return { name, files, scenario, needsPython: python !== undefined };
  });

export function testRunCases({ withPython }: { withPython: boolean }) {
  test.each(CASES.filter(({ needsPython }) => needsPython === withPython))("$name", async ({ files, scenario }) => {
    const { results, mistakes, syntaxErrors } = await runScenarios(files, scenario);
    expect([...syntaxErrors, ...mistakes, ...results.flatMap(({ failure }) => failure ?? [])]).toEqual([]);
    expect(results.length).toBeGreaterThan(0);
  });
}
