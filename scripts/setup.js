// Brings a fresh clone to a built one. It prints to standard error only, so that `npm start -- … --format json` stays JSON.
import { spawnSync } from "node:child_process";
import { manifest, readIfPresent, root } from "./root.js";

export async function setUp() {
  if (!isInstalled()) install();
  const { build } = await import("./bundle.js");
  await build();
}

function isInstalled() {
  return Object.entries({ ...manifest.dependencies, ...manifest.devDependencies }).every(([name, version]) => {
    const installed = readIfPresent(`node_modules/${name}/package.json`);
    return installed !== undefined && JSON.parse(installed).version === version;
  });
}

function install() {
  console.error("Installing dependencies…");
  // `npm install -g` of a git URL hands its global flag down, which would leave the clone without its build tools.
  const args = ["ci", "--global=false", "--include=dev", "--ignore-scripts", "--no-audit", "--no-fund"];
  const options = { cwd: root, stdio: ["ignore", 2, 2] };
  const npm = process.env.npm_execpath;
  const { status } = npm
    ? spawnSync(process.execPath, [npm, ...args], options)
    : spawnSync("npm", args, { ...options, shell: process.platform === "win32" });
  if (status !== 0) throw new Error("`npm ci` failed; its own words are above.");
}
