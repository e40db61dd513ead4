import { mkdirSync, mkdtempSync, realpathSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { afterAll } from "@jest/globals";

export type Files = Record<string, string | Buffer>;

const made: string[] = [];

afterAll(() => {
  for (const folder of made) rmSync(folder, { recursive: true, force: true });
});

/** A temporary folder holding `files`. It has a `.git`, so that no search for a config leaves it. */
export function makeFolder(files: Files = {}): string {
  const folder = realpathSync(mkdtempSync(join(tmpdir(), "lot-test-")));
  made.push(folder);
  mkdirSync(join(folder, ".git"));
  writeFiles(folder, files);
  return folder;
}

export function writeFiles(folder: string, files: Files): void {
  for (const [path, content] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, path)), { recursive: true });
    writeFileSync(join(folder, path), content);
  }
}

/** The text of a `.lotnb`. A plain string is a LoT cell. */
export function notebook(...cells: (string | { language: string; value: string })[]): string {
  const records = cells
    .map((cell) => (typeof cell === "string" ? { language: "lot", value: cell } : cell))
    .map((cell) => ({ kind: cell.language === "markdown" ? 1 : 2, ...cell }));
  return JSON.stringify(records, undefined, 2);
}
