// Shared by the benches. Figures are ratios within one run, so that they hold on any machine.
import { spawnSync } from "node:child_process";
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";

export const LOT = fileURLToPath(new URL("../bin/lot.js", import.meta.url));

/** The median milliseconds of each job. The jobs take turns, so that a busy spell slows them all alike. */
export async function interleaved(jobs, rounds) {
  const times = new Map(Object.keys(jobs).map((name) => [name, []]));
  for (let round = 0; round < rounds; round++) {
    for (const [name, job] of Object.entries(jobs)) {
      const start = performance.now();
      await job();
      times.get(name).push(performance.now() - start);
    }
  }
  return Object.fromEntries([...times].map(([name, all]) => [name, median(all)]));
}

export function median(values) {
  return values.toSorted((a, b) => a - b)[values.length >> 1];
}

/** Runs Node to its end in an environment of PATH alone: other variables can double its start-up, and flatter a ratio. */
export function node(args, { cwd, exitCodes = [0] } = {}) {
  const env = { PATH: process.env.PATH };
  const { status, stderr } = spawnSync(process.execPath, args, { cwd, env, stdio: ["ignore", "ignore", "pipe"] });
  if (!exitCodes.includes(status)) throw new Error(`node ${args.join(" ")} ended with ${status}:\n${stderr}`);
}

const temporaryFolders = [];
process.on("exit", () => temporaryFolders.forEach((folder) => rmSync(folder, { recursive: true, force: true })));

/** A folder holding `files` (path to text), removed when the bench ends. */
export function temporaryFolder(files = {}) {
  const folder = mkdtempSync(join(tmpdir(), "lot-bench-"));
  temporaryFolders.push(folder);
  for (const [path, text] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, path)), { recursive: true });
    writeFileSync(join(folder, path), text);
  }
  return folder;
}

/** Prints one figure beside its bound, if it has one, and fails the run if it misses. */
export function figure(label, value, { atMost, atLeast } = {}) {
  const isMissed = value > (atMost ?? Infinity) || value < (atLeast ?? -Infinity);
  const bound = atMost !== undefined ? `at most ${atMost}` : atLeast !== undefined ? `at least ${atLeast}` : "";
  const shown = Number.isInteger(value) ? String(value) : value.toFixed(2);
  console.log(`${label.padEnd(72)} ${shown.padStart(10)}  ${bound}${isMissed ? "  MISSED" : ""}`.trimEnd());
  if (isMissed) process.exitCode = 1;
}
