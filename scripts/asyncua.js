// Finds a Python that has asyncua and lxml, for the interop tests and the OPC UA bench, or installs one from conda-forge.
import { join } from "node:path";
import { condaPrefix } from "./conda.js";

const VERSION = "2.1.0";

/** The path of that Python. `LOT_ASYNCUA_PYTHON` names one of your own. */
export function findAsyncua() {
  if (process.env.LOT_ASYNCUA_PYTHON) return process.env.LOT_ASYNCUA_PYTHON;
  const prefix = condaPrefix(`asyncua-${VERSION}`, ["python=3.12", `asyncua=${VERSION}`, "lxml"]);
  return process.platform === "win32" ? join(prefix, "python.exe") : join(prefix, "bin", "python");
}

if (process.argv[1]?.endsWith("asyncua.js")) console.log(findAsyncua());
