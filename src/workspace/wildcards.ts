// Expands the wildcards of a path as a Unix shell does, since cmd and PowerShell hand them over as they are.
import { existsSync, readdirSync, type Dirent } from "node:fs";
import { join, parse, sep } from "node:path";
import { errorCode } from "../base/errors.js";
import { compareText } from "../base/text.js";
import { fileError } from "./file-error.js";

/**
 * The paths that `pattern` matches, in any letter case, or else `pattern` itself. `*` and `?` match within a name, and
 * `**` any number of folders. Brackets are plain text, since folders have names such as `Line [1]`.
 */
export function expandWildcards(pattern: string): string[] {
  if (!hasWildcard(pattern) || existsSync(pattern)) return [pattern];
  const { root } = parse(pattern);
  const names = pattern.slice(root.length).replaceAll(sep, "/").split("/");
  const matches = names.reduce((folders, name) => folders.flatMap((folder) => matchesIn(folder, name)), [root]);
  return matches.length > 0 ? [...new Set(matches)].sort(compareText) : [pattern];
}

function hasWildcard(text: string): boolean {
  return /[*?]/.test(text);
}

function matchesIn(folder: string, pattern: string): string[] {
  if (pattern === "**") return foldersFrom(folder);
  // `join` would put a separator after the `D:` of `D:*.lot`, which means the current folder of that drive.
  const pathOf = (name: string): string => (folder.endsWith(":") ? folder + name : join(folder, name));
  if (!hasWildcard(pattern)) return [pathOf(pattern || sep)].filter((path) => existsSync(path));
  const source = pattern
    .normalize()
    .replace(/[\\^$.+()[\]{}|]/g, "\\$&")
    .replace(/\*+/g, ".*")
    .replaceAll("?", ".");
  const matcher = new RegExp(`^${source}$`, "isu");
  return entriesOf(folder)
    .filter(({ name }) => (pattern.startsWith(".") || !name.startsWith(".")) && matcher.test(name.normalize()))
    .map(({ name }) => pathOf(name));
}

/** `folder` and all under it, but no hidden folder, no `node_modules` and no link. */
function foldersFrom(folder: string): string[] {
  const inner = entriesOf(folder).filter((entry) => entry.isDirectory() && !/^\.|^node_modules$/.test(entry.name));
  return [folder || ".", ...inner.flatMap(({ name }) => foldersFrom(join(folder, name)))];
}

function entriesOf(folder: string): Dirent[] {
  try {
    return readdirSync(folder || ".", { withFileTypes: true });
  } catch (error) {
    // A wildcard higher up may have matched a file. A folder that cannot be read must not pass for an empty one.
    if (["ENOENT", "ENOTDIR"].includes(errorCode(error) ?? "")) return [];
    throw fileError("read", folder, error);
  }
}
