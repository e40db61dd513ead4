import picomatch from "picomatch";
import { LotError } from "../base/errors.js";
import { keyOf, type DefinitionKind } from "../base/kinds.js";
import { relativePath } from "../base/paths.js";

/**
 * Tests an absolute path against globs that are relative to `root`, in any letter case. A glob that names a folder
 * takes all that is in it, and one that starts with `!` takes away from the others.
 */
export function pathMatcher(root: string, globs: readonly string[]): (path: string) => boolean {
  refuseLongGlobs(globs);
  const expanded = (glob: string): string[] => {
    const bare = glob.replace(/^!?(?:\.?\/)?/, "").replace(/\/$/, "");
    return bare === "" || bare === "." ? ["**"] : [bare, `${bare}/**`];
  };
  const wanted = globs.filter((glob) => !glob.startsWith("!")).flatMap(expanded);
  const ignore = globs.filter((glob) => glob.startsWith("!")).flatMap(expanded);
  if (globs.length === 0) return () => false;
  const isMatch = picomatch(wanted.length > 0 ? wanted : "**", { dot: true, nocase: true, ignore });
  return (path) => isMatch(relativePath(path, root));
}

/** Tests a definition against globs on `Name` or `kind/Name`. */
export function nameMatcher(
  globs: readonly string[],
): (definition: { readonly kind: DefinitionKind; readonly name: string }) => boolean {
  refuseLongGlobs(globs);
  const patterns = globs.filter((glob) => glob !== "");
  if (patterns.length === 0) return () => false;
  const isMatch = picomatch(patterns, { dot: true, nonegate: true });
  return (definition) => isMatch(definition.name) || isMatch(keyOf(definition));
}

/** A much longer one makes a regular expression that V8 cannot compile. */
const LONGEST_GLOB = 1000;

function refuseLongGlobs(globs: readonly string[]): void {
  const long = globs.find(({ length }) => length > LONGEST_GLOB);
  if (long === undefined) return;
  throw new LotError("input", `The glob \`${long.slice(0, 30)}…\` is over the limit of ${LONGEST_GLOB} characters.`, {
    hint: "Split it into a list of globs.",
  });
}
