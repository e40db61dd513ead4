// The parsers of arguments that name existing files or folders.
import { InvalidArgumentError } from "commander";
import { counted } from "../base/text.js";
import { expandWildcards } from "../workspace/wildcards.js";

/** For an argument such as `[paths...]`. */
export function matchingPaths(text: string, earlier: readonly string[] | undefined): string[] {
  // Windows reads the end of `"my lines\"`, which Tab completes to, as a quote. No name there can hold one.
  const pattern = process.platform === "win32" ? text.replace(/"$/, "") : text;
  return [...(earlier ?? []), ...expandWildcards(pattern)];
}

/** For an argument that takes one path. */
export function matchingPath(text: string): string {
  const [path = text, ...others] = matchingPaths(text, []);
  if (others.length === 0) return path;
  throw new InvalidArgumentError(`It matches ${counted(others.length + 1, "path")}. Name one, such as ${path}.`);
}
