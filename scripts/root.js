import { createHash } from "node:crypto";
import { existsSync, readdirSync, readFileSync, statSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

export const root = fileURLToPath(new URL("..", import.meta.url));

export const manifest = JSON.parse(readFileSync(join(root, "package.json"), "utf8"));

/** The files at or under `path`, relative to the project's root, in a stable order. */
export function filesUnder(path) {
  const absolute = join(root, path);
  if (!existsSync(absolute)) return [];
  if (statSync(absolute).isFile()) return [path];
  return readdirSync(absolute)
    .sort()
    .flatMap((name) => filesUnder(join(path, name)));
}

/** Changes whenever a file at or under one of `paths` does. */
export function fingerprint(paths) {
  const hash = createHash("sha256");
  for (const file of paths.flatMap(filesUnder)) hash.update(file).update(readFileSync(join(root, file)));
  return hash.digest("hex");
}

export function readIfPresent(path) {
  const absolute = join(root, path);
  return existsSync(absolute) ? readFileSync(absolute, "utf8") : undefined;
}

/**
 * The dependencies that stay out of the bundle and are loaded from node_modules. They are large and few commands need
 * them, and every start reads the whole bundle. node-opcua is not listed: src/opcua/library.ts loads it at run time.
 */
export const UNBUNDLED_PACKAGES = [
  "aedes",
  "mqtt",
  "mqtt-packet",
  "vscode-languageserver",
  "vscode-languageserver-textdocument",
];
