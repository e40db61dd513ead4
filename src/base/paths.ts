import { relative, sep } from "node:path";

/** A path as reports and stored files show it: relative to `from`, with `/` on every system. */
export function displayPath(path: string, from = process.cwd()): string {
  return relative(from, path).split(sep).join("/") || ".";
}
