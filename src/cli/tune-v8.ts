// Sets V8's flags to suit the amount of LoT that a command is about to parse. They change its speed, never its result.
// V8's defaults suit a server that runs for days. In a run of seconds its optimizing compiler can take as much processor
// time as all of our own work, and its garbage collector scans a heap that only grows.
import { createRequire } from "node:module";
import type * as V8 from "node:v8";

/** With less source text than this, a run ends too soon to gain from the optimizing compiler. */
const SMALL_PROJECT_CHARACTERS = 50_000;
const LARGE_PROJECT_CHARACTERS = 300_000;

const LARGE_PROJECT_FLAGS = [
  "--max-inlined-bytecode-size-cumulative=80",
  "--no-turbo-inline-array-builtins",
  "--no-turbo-loop-peeling",
  "--heap-growing-percent=400",
];

/** The V8 versions of Node 20 to 24, on which those flags were measured. V8 complains of a flag that it no longer knows. */
const KNOWN_ENGINE = /^1[1-3]\./;

/** Only there is the optimizing compiler turned off. Later versions gain about 2 %, and Node 22 would save no code cache. */
const IS_NODE_20 = process.versions.v8.startsWith("11.");

let charactersSoFar = 0;

/** Call it before parsing a project, with the length of its source text. The lengths of several projects add up. */
export function tuneV8For(characters: number): void {
  charactersSoFar += characters;
  if (IS_NODE_20) {
    setFlag(charactersSoFar < SMALL_PROJECT_CHARACTERS ? "--no-opt" : "--opt");
    // At exit, launch.ts saves V8's compiled code for the next start, but only if every flag has its default again.
    // `off` keeps this to one listener, however many projects there are.
    process.off("exit", turnOptimizerOn).prependListener("exit", turnOptimizerOn);
  }
  if (charactersSoFar >= LARGE_PROJECT_CHARACTERS && KNOWN_ENGINE.test(process.versions.v8))
    LARGE_PROJECT_FLAGS.forEach(setFlag);
}

function turnOptimizerOn(): void {
  setFlag("--opt");
}

function setFlag(flag: string): void {
  (createRequire(import.meta.url)("node:v8") as typeof V8).setFlagsFromString(flag);
}
