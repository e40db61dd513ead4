import { basename, join } from "node:path";
import { root, UNBUNDLED_PACKAGES } from "./root.js";

/** Makes one module of src/ that is not part of the CLI runnable, and returns the path of the result. */
export async function bundleModule(entry) {
  const esbuild = await import("esbuild");
  const outfile = join(root, "generated", `${basename(entry, ".ts")}.bundle.mjs`);
  await esbuild.build({
    absWorkingDir: root,
    entryPoints: [entry],
    outfile,
    bundle: true,
    format: "esm",
    platform: "node",
    mainFields: ["module", "main"],
    external: UNBUNDLED_PACKAGES,
    banner: { js: 'import { createRequire as __cr } from "node:module"; const require = __cr(import.meta.url);' },
    logLevel: "warning",
  });
  return outfile;
}
