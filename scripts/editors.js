// Finds code-server and Neovim for the interop tests, or installs them from conda-forge.
import { join } from "node:path";
import { condaPrefix } from "./conda.js";

const PACKAGES = ["code-server=4.114.0", "nvim=0.12.2"];

/** The folder that holds both programs. `LOT_EDITORS_BIN` names one of your own. */
export function findEditors() {
  return process.env.LOT_EDITORS_BIN || join(condaPrefix(PACKAGES.join("_").replaceAll("=", "-"), PACKAGES), "bin");
}

if (process.argv[1]?.endsWith("editors.js")) console.log(findEditors());
