// What release 0.1.0 wrote and printed. A later release may add to it, but may not drop or change any of it.
import { cpSync, existsSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { expect } from "@jest/globals";
import { makeFolder, writeFiles, type Files } from "../../support/folder.js";
import { runLot, type RunOptions } from "../../support/run-lot.js";
import { factsOfJson } from "./facts.js";

export const RELEASE = fileURLToPath(new URL("../../../fixtures/released/0.1.0/", import.meta.url));

/** A temporary copy of one of the release's folders, with `files` added. */
export function copyOf(path: string, files: Files = {}): string {
  const folder = makeFolder();
  cpSync(join(RELEASE, path), folder, { recursive: true });
  writeFiles(folder, files);
  return folder;
}

export function readText(...path: string[]): string {
  return readFileSync(join(...path), "utf8");
}

/** Compares with the facts that `interface/<suite>.json` holds under a name. */
export function releasedInterface(suite: string) {
  const path = join(RELEASE, "interface", `${suite}.json`);
  const released: Record<string, string[]> = existsSync(path) ? JSON.parse(readText(path)) : {};

  /** Every released fact must be among `facts`. With `LOT_TEST_RECORD`, a name that has none yet gets these. */
  function expectFacts(name: string, facts: string[]): void {
    if (process.env.LOT_TEST_RECORD && process.env.LOT_TEST_BIN && !released[name]) {
      released[name] = [...new Set(facts)].sort();
      const sorted = Object.fromEntries(Object.entries(released).sort(([a], [b]) => (a < b ? -1 : 1)));
      writeFileSync(path, `${JSON.stringify(sorted, undefined, 2)}\n`);
    }
    expect(released[name]?.length).toBeGreaterThan(0);
    expect({ name, lost: released[name].filter((fact) => !facts.includes(fact)) }).toEqual({ name, lost: [] });
  }

  /** Runs a command with `--format json`, checks its exit code and its keys, and returns the document. */
  async function expectJson(name: string, code: number, args: string[], options: RunOptions) {
    const document = JSON.parse((await expectExit(code, [...args, "--format", "json"], options)).stdout);
    expectFacts(name, factsOfJson(document));
    return document;
  }

  return { expectFacts, expectJson };
}

export async function expectExit(code: number, args: string[], options: RunOptions = {}) {
  const outcome = await runLot(args, options);
  // The output is on both sides, so that a failure shows it.
  expect({ args, ...outcome }).toEqual({ args, ...outcome, code });
  return outcome;
}
