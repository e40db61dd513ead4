// V8's defaults suit a server that runs for days. On a large project its optimizer takes as much processor time as all
// of our own work, for code that is needed for a second, and the collector marks a heap that only grows.
import { createRequire } from "node:module";
import type * as V8 from "node:v8";

/** Below this, the run ends before optimized code could pay for being made. That counts only on Node 20. */
const SMALL_PROJECT_CHARACTERS = 50_000;
const LARGE_PROJECT_CHARACTERS = 300_000;

const LARGE_PROJECT_FLAGS = [
  "--max-inlined-bytecode-size-cumulative=80",
  "--no-turbo-inline-array-builtins",
  "--no-turbo-loop-peeling",
  "--heap-growing-percent=400",
];

/** Those of Node 20 to 24, on which the flags were measured. V8 complains of a flag that it no longer knows. */
const KNOWN_ENGINE = /^1[1-3]\./;

let charactersSoFar = 0;

/** Called with the size of each project of a run. It changes how fast the process runs, never what it does. */
export function tuneV8For(characters: number): void {
  charactersSoFar += characters;
  if (process.versions.v8.startsWith("11.")) {
    setFlag(charactersSoFar < SMALL_PROJECT_CHARACTERS ? "--no-opt" : "--opt");
    process.off("exit", optimize).prependListener("exit", optimize);
  }
  if (charactersSoFar >= LARGE_PROJECT_CHARACTERS && KNOWN_ENGINE.test(process.versions.v8))
    LARGE_PROJECT_FLAGS.forEach(setFlag);
}

/** The code cache is saved at exit, and only under V8's default flags. */
function optimize(): void {
  setFlag("--opt");
}

function setFlag(flag: string): void {
  (createRequire(import.meta.url)("node:v8") as typeof V8).setFlagsFromString(flag);
}
