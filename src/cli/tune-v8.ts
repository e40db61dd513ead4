// V8's defaults suit a server that runs for days. On a large project its optimizer takes as much processor time as all
// of our own work, for code that is needed for a second, and the collector marks a heap that only grows.
import { createRequire } from "node:module";
import type * as V8 from "node:v8";

/** A smaller project ends before the flags could pay for loading `node:v8`. */
const LARGE_PROJECT_CHARACTERS = 300_000;

const FLAGS = [
  "--max-inlined-bytecode-size-cumulative=80",
  "--no-turbo-inline-array-builtins",
  "--no-turbo-loop-peeling",
  "--heap-growing-percent=400",
];

/** Those of Node 20 to 24, on which the flags were measured. V8 complains of a flag that it no longer knows. */
const KNOWN_ENGINE = /^1[1-3]\./;

/** It changes how fast the process runs, never what it does. */
export function tuneV8For(characters: number): void {
  if (characters < LARGE_PROJECT_CHARACTERS || !KNOWN_ENGINE.test(process.versions.v8)) return;
  const { setFlagsFromString } = createRequire(import.meta.url)("node:v8") as typeof V8;
  for (const flag of FLAGS) setFlagsFromString(flag);
}
