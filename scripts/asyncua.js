// Finds a Python that has asyncua and lxml, for the interop tests and the OPC UA bench, or installs one from conda-forge.
import { spawnSync } from "node:child_process";
import { existsSync } from "node:fs";
import { homedir } from "node:os";
import { join } from "node:path";

const VERSION = "2.1.0";
const PREFIX = join(process.env.XDG_CACHE_HOME ?? join(homedir(), ".cache"), "lot-toolchain", `asyncua-${VERSION}`);
const OWN_PYTHON = process.platform === "win32" ? join(PREFIX, "python.exe") : join(PREFIX, "bin", "python");

/** The path of that Python. `LOT_ASYNCUA_PYTHON` names one of your own. */
export function findAsyncua() {
  if (process.env.LOT_ASYNCUA_PYTHON) return process.env.LOT_ASYNCUA_PYTHON;
  if (existsSync(OWN_PYTHON)) return OWN_PYTHON;
  const args = ["create", "-y", "-q", "-p", PREFIX, "-c", "conda-forge", "python=3.12", `asyncua=${VERSION}`, "lxml"];
  const { status, stderr, error } = spawnSync("micromamba", args, { encoding: "utf8" });
  if (status === 0) return OWN_PYTHON;
  throw new Error(
    `asyncua could not be installed with micromamba: ${error?.message ?? stderr}\n` +
      `Install micromamba, or set LOT_ASYNCUA_PYTHON to a Python that has asyncua ${VERSION} and lxml.`,
  );
}

if (process.argv[1]?.endsWith("asyncua.js")) console.log(findAsyncua());
