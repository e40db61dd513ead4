// Finds code-server and Neovim for the interop tests, or installs them from conda-forge.
import { spawnSync } from "node:child_process";
import { existsSync } from "node:fs";
import { homedir } from "node:os";
import { join } from "node:path";

const PACKAGES = ["code-server=4.114.0", "nvim=0.12.2"];
const CACHE = join(process.env.XDG_CACHE_HOME ?? join(homedir(), ".cache"), "lot-toolchain");
const PREFIX = join(CACHE, PACKAGES.join("_").replaceAll("=", "-"));

/** The folder that holds both programs. `LOT_EDITORS_BIN` names one of your own. */
export function findEditors() {
  if (process.env.LOT_EDITORS_BIN) return process.env.LOT_EDITORS_BIN;
  const bin = join(PREFIX, "bin");
  if (existsSync(join(bin, "code-server")) && existsSync(join(bin, "nvim"))) return bin;
  const args = ["create", "-y", "-q", "-p", PREFIX, "-c", "conda-forge", ...PACKAGES];
  const { status, stderr, error } = spawnSync("micromamba", args, { encoding: "utf8" });
  if (status === 0) return bin;
  throw new Error(
    `code-server and Neovim could not be installed with micromamba: ${error?.message ?? stderr}\n` +
      "Install micromamba, or set LOT_EDITORS_BIN to a folder that has code-server and nvim.",
  );
}

if (process.argv[1]?.endsWith("editors.js")) console.log(findEditors());
