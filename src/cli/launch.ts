// Runs the bundle from V8's code cache, which saves a pre-commit hook the time of compiling it. The cache holds no result.
import { readFileSync, renameSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { Script } from "node:vm";

/** Set by the build. V8 checks only the length of the source, and would run the cache of another text of that length. */
declare const BUILD_HASH: string;

const [word = "--help"] = process.argv.slice(2);
const name = word === "lint" || word === "fmt" ? "hooks" : /^(?:--version|-V|--help|-h)$/.test(word) ? "flags" : "all";
const bundle = join(__dirname, `${name}.cjs`);
const cache = join(__dirname, `${name}-${BUILD_HASH}-${process.platform}-${process.arch}-${process.version}.cache`);
const cachedData = ifPossible(() => readFileSync(cache));
const script = new Script(readFileSync(bundle, "utf8"), { filename: bundle, cachedData });

// It is made at the end, to hold the functions that have run. One made under flags of Node would be refused without them.
if (!cachedData && process.execArgv.length === 0 && !process.env.NODE_OPTIONS) {
  process.on("exit", () => {
    ifPossible(() => {
      const temporary = `${cache}.${process.pid}`;
      writeFileSync(temporary, script.createCachedData());
      renameSync(temporary, cache);
    });
  });
}

(script.runInThisContext() as (load: NodeJS.Require, filename: string) => void)(require, bundle);

/** Where the cache is missing or the folder is read-only, lot only starts more slowly. */
function ifPossible<Result>(attempt: () => Result): Result | undefined {
  try {
    return attempt();
  } catch {
    return undefined;
  }
}
