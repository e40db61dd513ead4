// Generates the code that is not written by hand, then bundles the CLI into dist/. Steps whose inputs are unchanged are skipped.
import { spawnSync } from "node:child_process";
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

/**
 * Each is the whole CLI with only these commands, or with all. Reading code costs more than running a short command, so
 * the hooks and the bare flags get small bundles; src/cli/launch.ts picks one.
 */
const BUNDLES = { flags: [], hooks: ["lint", "fmt"], all: undefined };

const COMMON = { absWorkingDir: root, bundle: true, format: "cjs", platform: "node", target: "node20" };

async function bundle() {
  const esbuild = await import("esbuild");
  rmSync(join(root, "dist"), { recursive: true, force: true });
  const results = await Promise.all(Object.entries(BUNDLES).map((each) => esbuild.build(optionsFor(...each))));
  const inputs = results.flatMap(({ metafile }) => Object.keys(metafile.inputs));
  const define = { BUILD_HASH: JSON.stringify(fingerprint(["dist"]).slice(0, 16)) };
  await esbuild.build({ ...COMMON, entryPoints: ["src/cli/launch.ts"], outfile: "dist/launch.cjs", define });
  writeFileSync(join(root, "dist", "THIRD-PARTY-NOTICES.txt"), renderNotices(inputs));
  // The first run of a bundle saves its code cache, so that a user's first does not have to.
  for (const args of [["--version"], ["lint", "fixtures/plant"], ["test", "fixtures/plant"]]) {
    spawnSync(process.execPath, [join(root, "bin", "lot.js"), ...args], { cwd: root, stdio: "ignore" });
  }
}

function optionsFor(name, commands) {
  return {
    ...COMMON,
    entryPoints: ["src/cli/main.ts"],
    outfile: `dist/${name}.cjs`,
    plugins: commands ? [onlyCommands(commands)] : [],
    // Names stay, so that the stack of a bug can be read.
    minifyWhitespace: true,
    minifySyntax: true,
    lineLimit: 500,
    legalComments: "none",
    // A module behind an import() still runs only when it is asked for, but by require(), which a cached script can call.
    supported: { "dynamic-import": false },
    // The `main` of jsonc-parser is UMD, whose inner requires a bundler cannot follow.
    mainFields: ["module", "main"],
    // Packages under `dependencies` are installed beside the bundle; those under `devDependencies` go into it.
    external: Object.keys(manifest.dependencies),
    // createRequire, its only user, takes a path as well as a URL.
    define: { LOT_VERSION: JSON.stringify(manifest.version), "import.meta.url": "__filename" },
    banner: { js: '(function (require, __filename) {"use strict";' },
    footer: { js: "})" },
    metafile: true,
  };
}

function onlyCommands(commands) {
  return {
    name: "only-commands",
    setup(build) {
      build.onResolve({ filter: /^\.\/commands\// }, ({ path }) =>
        commands.includes(path.slice("./commands/".length, -".js".length)) ? undefined : { path, external: true },
      );
    },
  };
}
