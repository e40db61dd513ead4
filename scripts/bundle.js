// Generates the code that is not written by hand, then bundles the CLI into dist/. Steps whose inputs are unchanged are skipped.
import { spawnSync } from "node:child_process";
import { mkdirSync, rmSync, writeFileSync } from "node:fs";
import { basename, join } from "node:path";
import { pathToFileURL } from "node:url";
import { renderNotices } from "./notices.js";
import { filesUnder, fingerprint, manifest, readIfPresent, root, UNBUNDLED_PACKAGES } from "./root.js";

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

const COMMON = { absWorkingDir: root, bundle: true, format: "cjs", platform: "node", target: "node20" };

export const CLI = {
  ...COMMON,
  entryPoints: ["src/cli/main.ts"],
  outfile: "dist/lot.cjs",
  // Every start reads the whole bundle, so its size counts. LOT_DEBUG reads a stack through the source map.
  minify: true,
  sourcemap: "external",
  sourcesContent: false,
  lineLimit: 500,
  legalComments: "none",
  // A module behind an import() still runs only when it is asked for, but by require(), which a cached script can call.
  supported: { "dynamic-import": false },
  // The `main` of jsonc-parser is UMD, whose inner requires a bundler cannot follow.
  mainFields: ["module", "main"],
  external: UNBUNDLED_PACKAGES,
  // Its users take a path as well as a URL.
  define: { LOT_VERSION: JSON.stringify(manifest.version), "import.meta.url": "__filename" },
  banner: { js: '(function (require, __filename) {"use strict";' },
  footer: { js: "})" },
  metafile: true,
  write: false,
};

async function bundle() {
  const [esbuild, { asAscii }] = await Promise.all([import("esbuild"), import("./ascii.js")]);
  rmSync(join(root, "dist"), { recursive: true, force: true });
  const { metafile, outputFiles } = await esbuild.build(CLI);
  mkdirSync(join(root, "dist"));
  for (const { path, text } of outputFiles) writeFileSync(path, path.endsWith(".map") ? text : asAscii(text));
  const define = { BUILD_HASH: JSON.stringify(fingerprint(["dist"]).slice(0, 16)) };
  await esbuild.build({ ...COMMON, entryPoints: ["src/cli/launch.ts"], outfile: "dist/launch.cjs", define });
  writeFileSync(join(root, "dist", "THIRD-PARTY-NOTICES.txt"), renderNotices(Object.keys(metafile.inputs)));
  // The first run of each group of commands saves a code cache, so that a user's first run does not have to.
  for (const args of [["--version"], ["lint", "fixtures/plant"], ["test", "fixtures/plant"]]) {
    spawnSync(process.execPath, [join(root, "bin", "lot.js"), ...args], { cwd: root, stdio: "ignore" });
  }
}
