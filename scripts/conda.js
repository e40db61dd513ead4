// Installs the tests' programs from conda-forge, each set once, in the user's cache folder.
import { spawnSync } from "node:child_process";
import { existsSync } from "node:fs";
import { homedir } from "node:os";
import { join } from "node:path";

/** The folder that holds the packages. `name` must change when they do. */
export function condaPrefix(name, packages) {
  const prefix = join(process.env.XDG_CACHE_HOME ?? join(homedir(), ".cache"), "lot-toolchain", name);
  if (existsSync(join(prefix, "conda-meta", "history"))) return prefix;
  const args = ["create", "-y", "-q", "-p", prefix, "-c", "conda-forge", ...packages];
  const { status, stderr, error } = spawnSync("micromamba", args, { encoding: "utf8" });
  if (status === 0) return prefix;
  throw new Error(`micromamba could not install ${name}: ${error?.message ?? stderr}`);
}
