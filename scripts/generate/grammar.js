// Building the grammar from its text takes three times as long as starting the whole CLI from this recipe.
import { execFileSync } from "node:child_process";
import { join } from "node:path";
import { root } from "../root.js";

export const inputs = ["src/syntax/lot.ohm"];

export function generate() {
  const ohm = join(root, "node_modules", "@ohm-js", "cli", "index.js");
  execFileSync(process.execPath, [ohm, "generateBundles", "--withTypes", "--esm", "src/syntax/*.ohm"], {
    cwd: root,
    stdio: ["ignore", "ignore", 2],
  });
}
