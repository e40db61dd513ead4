// Sets up wine with conda-forge's Windows builds of Node and Python, for the interop tests.
import { execFileSync } from "node:child_process";
import { existsSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { condaPrefix } from "./conda.js";

/** The folder that holds `node.exe` and `python.exe`, and the variables with which `wine` runs them. */
export function findWine() {
  const programs = condaPrefix("windows-node-22", ["--platform", "win-64", "nodejs=22", "python=3.11"]);
  const prefix = join(programs, "wine");
  // Without the override, a new prefix offers to download .NET and a browser engine.
  const env = { WINEPREFIX: prefix, WINEDEBUG: "-all", WINEDLLOVERRIDES: "mscoree,mshtml=", LC_ALL: "C.UTF-8" };
  const ready = join(prefix, "ready");
  if (!existsSync(ready)) {
    const wine = (...args) => execFileSync("wine", args, { env: { ...process.env, ...env }, stdio: "ignore" });
    wine("wineboot", "--init");
    wine("winecfg", "-v", "win10");
    writeFileSync(ready, "");
  }
  return { programs, env };
}

if (process.argv[1]?.endsWith("wine.js")) console.log(findWine().programs);
