import { pathMatcher } from "./globs.js";
import type { Project } from "./project.js";

/** Tests a file of the project against globs, by its own path and by each that a symbolic link gives it. */
export function fileMatcher(
  { root, aliases }: Pick<Project, "root" | "aliases">,
  globs: readonly string[],
): (path: string) => boolean {
  const isMatch = pathMatcher(root, globs);
  return (path) => isMatch(path) || (aliases.get(path)?.some(isMatch) ?? false);
}
