import { relativePath } from "../base/paths.js";

/** A path as messages show it: relative to the current folder. */
export function displayPath(path: string): string {
  return relativePath(path, process.cwd());
}
