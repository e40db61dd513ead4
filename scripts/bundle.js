// Generates the code that is not written by hand, then bundles the CLI into dist/. Steps whose inputs are unchanged are skipped.
import { mkdirSync, rmSync, writeFileSync } from "node:fs";
import { basename, join } from "node:path";
import { pathToFileURL } from "node:url";
import { renderNotices } from "./notices.js";
import { filesUnder, fingerprint, manifest, readIfPresent, root } from "./root.js";

export async function build() {
  // Each module of scripts/generate exports `inputs`, the paths that it reads, and `generate()`.
  mkdirSync(join(root, "generated"), { recursive: true });
  for (const script of filesUnder("scripts/generate")) {
    const { inputs, generate } = await import(pathToFileURL(join(root, script)).href);
    await unlessCurrent(`generated/${basename(script)}.stamp`, [script, "package.json", ...inputs], generate);
  }
  await unlessCurrent("dist/.stamp", ["src", "rules", "schemas", "scripts", "package.json"], bundle);
}

async function unlessCurrent(stamp, inputs, step) {
  const current = fingerprint(inputs);
  if (readIfPresent(stamp) === current) return;
  await step();
  writeFileSync(join(root, stamp), current);
}

async function bundle() {
  const esbuild = await import("esbuild");
  rmSync(join(root, "dist"), { recursive: true, force: true });
  const { metafile } = await esbuild.build({
    absWorkingDir: root,
    entryPoints: ["src/cli/main.ts"],
    outdir: "dist",
    bundle: true,
    splitting: true,
    format: "esm",
    platform: "node",
    target: "node20",
    // The `main` of jsonc-parser is UMD, whose inner requires a bundler cannot follow.
    mainFields: ["module", "main"],
    // Packages under `dependencies` are installed beside the bundle; those under `devDependencies` go into it.
    external: Object.keys(manifest.dependencies),
    define: { LOT_VERSION: JSON.stringify(manifest.version) },
    banner: { js: 'import { createRequire as __cr } from "node:module"; const require = __cr(import.meta.url);' },
    metafile: true,
    logLevel: "warning",
  });
  writeFileSync(join(root, "dist", "THIRD-PARTY-NOTICES.txt"), renderNotices(Object.keys(metafile.inputs)));
}
