import picomatch from "picomatch";
import { keyOf, type DefinitionKind } from "../base/kinds.js";
import { displayPath } from "../base/paths.js";

/**
 * Tests an absolute path against globs that are relative to `root`, in any letter case. A glob that names a folder
 * takes all that is in it, and one that starts with `!` takes away from the others.
 */
export function pathMatcher(root: string, globs: readonly string[]): (path: string) => boolean {
  const expanded = (glob: string): string[] => {
    const bare = glob.replace(/^!?(?:\.?\/)?/, "").replace(/\/$/, "");
    return bare === "" || bare === "." ? ["**"] : [bare, `${bare}/**`];
  };
  const wanted = globs.filter((glob) => !glob.startsWith("!")).flatMap(expanded);
  const ignore = globs.filter((glob) => glob.startsWith("!")).flatMap(expanded);
  if (globs.length === 0) return () => false;
  const isMatch = picomatch(wanted.length > 0 ? wanted : "**", { dot: true, nocase: true, ignore });
  return (path) => isMatch(displayPath(path, root));
}

/** Tests a definition against globs on `Name` or `kind/Name`. */
export function nameMatcher(
  globs: readonly string[],
): (definition: { readonly kind: DefinitionKind; readonly name: string }) => boolean {
  const patterns = globs.filter((glob) => glob !== "");
  if (patterns.length === 0) return () => false;
  const isMatch = picomatch(patterns, { dot: true, nonegate: true });
  return (definition) => isMatch(definition.name) || isMatch(keyOf(definition));
}
