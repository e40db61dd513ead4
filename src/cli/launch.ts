// Runs the bundle from V8's code cache, which saves a pre-commit hook the time of compiling it. The cache holds no result.
import { readFileSync, renameSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import type * as V8 from "node:v8";
import { Script } from "node:vm";

/** Set by the build. V8 checks only the length of the source, and would run the cache of another text of that length. */
declare const BUILD_HASH: string;

const [word = "--help"] = process.argv.slice(2);
const name = word === "lint" || word === "fmt" ? "hooks" : /^(?:--version|-V|--help|-h)$/.test(word) ? "flags" : "all";
const bundle = join(__dirname, `${name}.cjs`);
const cache = join(__dirname, `${name}-${BUILD_HASH}-${process.platform}-${process.arch}-${process.version}.cache`);

// V8 refuses a cache that was made under other flags, and many CI images set this one. It has done its work by now.
const HEAP_SIZE = /^--max[-_]old[-_]space[-_]size=\d+$/;
const flags = [...process.execArgv, ...(process.env.NODE_OPTIONS?.match(/\S+/g) ?? [])];
const hasPlainFlags = flags.every((flag) => HEAP_SIZE.test(flag));
if (flags.length > 0 && hasPlainFlags) v8().setFlagsFromString("--max-old-space-size=0");

const cachedData = ifPossible(() => readFileSync(cache));
const script = new Script(readFileSync(bundle, "utf8"), { filename: bundle, cachedData });

// It is made at the end, to hold the functions that have run.
if (!cachedData && hasPlainFlags) {
  const tag = v8().cachedDataVersionTag();
  process.on("exit", () => {
    // A large project has changed the flags.
    if (v8().cachedDataVersionTag() !== tag) return;
    ifPossible(() => {
      const temporary = `${cache}.${process.pid}`;
      writeFileSync(temporary, script.createCachedData());
      renameSync(temporary, cache);
    });
  });
}

(script.runInThisContext() as (load: NodeJS.Require, filename: string) => void)(require, bundle);

/** Most runs need not load it. */
function v8(): typeof V8 {
  return module.require("node:v8") as typeof V8;
}

/** Where the cache is missing or the folder is read-only, lot only starts more slowly. */
function ifPossible<Result>(attempt: () => Result): Result | undefined {
  try {
    return attempt();
  } catch {
    return undefined;
  }
}
