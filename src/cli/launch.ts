// Runs the bundle with V8's code cache, which saves the time of compiling it. The cache holds only compiled code.
import { readFileSync, renameSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import type * as V8 from "node:v8";
import { Script } from "node:vm";

/** Set by the build. V8 checks only the length of the source, and would run the cache of another text of that length. */
declare const BUILD_HASH: string;

const bundle = join(__dirname, "lot.cjs");

// A cache holds only the functions that its first run called, so commands that share little code have a cache each.
const [word = "--help"] = process.argv.slice(2);
const group = /^(?:lint|fmt|hook)$/.test(word)
  ? "hooks"
  : /^(?:--version|-V|--help|-h)$/.test(word)
    ? "flags"
    : "other";
const cache = join(__dirname, `${group}-${BUILD_HASH}-${process.platform}-${process.arch}-${process.version}.cache`);

// V8 refuses a cache that was made under other flags, and many CI images set the heap size. The heap has been sized by
// now, so that flag can be reset without lifting the limit.
const HEAP_SIZE = /^--max[-_]old[-_]space[-_]size=\d+$/;
const flags = [...process.execArgv, ...(process.env.NODE_OPTIONS?.match(/\S+/g) ?? [])];
const hasPlainFlags = flags.every((flag) => HEAP_SIZE.test(flag));
if (flags.length > 0 && hasPlainFlags) v8().setFlagsFromString("--max-old-space-size=0");

const cachedData = ifPossible(() => readFileSync(cache));
// The build makes the bundle ASCII, and `latin1` is the fastest way to read that.
const script = new Script(readFileSync(bundle, "latin1"), { filename: bundle, cachedData });

// The cache is saved at exit, so that it holds the functions that have run.
if (!cachedData && hasPlainFlags) {
  const tag = v8().cachedDataVersionTag();
  process.on("exit", () => {
    // Linting a large project changes V8's flags, and a later run would refuse such a cache.
    if (v8().cachedDataVersionTag() !== tag) return;
    ifPossible(() => {
      const temporary = `${cache}.${process.pid}`;
      writeFileSync(temporary, script.createCachedData());
      renameSync(temporary, cache);
    });
  });
}

(script.runInThisContext() as (load: NodeJS.Require, filename: string) => void)(require, bundle);

/** Loads node:v8 on demand, since most runs do not need it. */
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
