import { relativePath } from "../base/paths.js";
import { pathMatcher } from "./globs.js";
import type { Project } from "./project.js";

/** Tests a file of the project against globs, by its own path and by each that a symbolic link gives it. */
export function fileMatcher(
  { root, aliases, files }: Pick<Project, "root" | "aliases" | "files">,
  globs: readonly string[],
): (path: string) => boolean {
  const folded = (relative: string): string => `${relative.normalize().toLowerCase()}/`;
  const exists = (relative: string): boolean =>
    files
      .flatMap(({ path }) => [path, ...(aliases.get(path) ?? [])])
      .some((path) => folded(relativePath(path, root)).startsWith(folded(relative)));
  const isMatch = pathMatcher(root, globs, exists);
  return (path) => isMatch(path) || (aliases.get(path)?.some(isMatch) ?? false);
}
