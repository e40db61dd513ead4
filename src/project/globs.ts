import picomatch from "picomatch";
import { LotError } from "../base/errors.js";
import { keyOf, type DefinitionKind } from "../base/kinds.js";
import { relativePath } from "../base/paths.js";

/**
 * Tests an absolute path against globs that are relative to `root`, in any letter case and with accents in either
 * Unicode form. A glob that names a folder takes all that is in it, and one that starts with `!` takes away from the
 * others. `exists` tells whether a path from `root` is there: a glob that spells one out then means nothing else.
 */
export function pathMatcher(
  root: string,
  globs: readonly string[],
  exists?: (relative: string) => boolean,
): (path: string) => boolean {
  refuseLongGlobs(globs);
  const expanded = (glob: string): string[] =>
    readingsOf(glob, exists).flatMap((bare) => (bare === "" || bare === "." ? ["**"] : [bare, `${bare}/**`]));
  const wanted = globs.filter((glob) => !glob.startsWith("!")).flatMap(expanded);
  const ignore = globs.filter((glob) => glob.startsWith("!")).flatMap(expanded);
  if (globs.length === 0) return () => false;
  const isMatch = picomatch(wanted.length > 0 ? wanted : "**", { dot: true, nocase: true, ignore });
  return (path) => isMatch(relativePath(path, root).normalize());
}

const BRACKET = /[()[\]{}]/g;

/** The patterns that a glob may stand for. */
function readingsOf(glob: string, exists: ((relative: string) => boolean) | undefined): string[] {
  const plain = asPath(glob);
  const parts = plain.split("/");
  const literal = (count: number): string =>
    [parts.slice(0, count).join("/").replace(BRACKET, "\\$&"), ...parts.slice(count)].join("/");
  for (let count = parts.length; count > 0; count--) {
    const start = parts.slice(0, count).join("/");
    if (start.search(BRACKET) !== -1 && exists?.(start)) return [literal(count)];
  }
  // Before a bracket, `\` escapes it, unless the brackets are a pattern of their own, as in `lines\{north,south}`.
  const escaping = trimmed(
    withoutNegation(glob)
      .normalize()
      .replace(/\\(?![()[\]{}])/g, "/"),
  );
  return [...new Set([escaping, plain, literal(parts.length)])];
}

export function withoutNegation(glob: string): string {
  return glob.replace(/^!/, "");
}

/** The glob as a path from its root, with `/` between folders. */
export function asPath(glob: string): string {
  return trimmed(withoutNegation(glob).normalize().replaceAll("\\", "/"));
}

function trimmed(glob: string): string {
  return glob
    .replace(/\/+/g, "/")
    .replace(/^\.?\//, "")
    .replace(/\/$/, "");
}

/** The part of a glob before its first `*`, `?` or `{`, in whole folders. Undefined for one that takes away. */
export function baseOf(glob: string): string | undefined {
  return glob.startsWith("!") ? undefined : asPath(glob).replace(/\/?[^/]*[*?{].*|^\.$/s, "");
}

/** Whether the globs could match something at or under `relative`, a path from their root. */
export function mayMatchWithin(relative: string, globs: readonly string[]): boolean {
  const folded = (path: string): string => (path === "" ? "" : `${path.normalize().toLowerCase()}/`);
  const bases = globs.flatMap((glob) => baseOf(glob)?.replace(/\/?[^/]*[[(].*/s, "") ?? []).map(folded);
  const path = folded(relative);
  const isTakenAway = globs.some(
    (glob) => glob.startsWith("!") && path.startsWith(folded(asPath(glob).replace(/\/\*\*$/, ""))),
  );
  return !isTakenAway && (bases.length === 0 || bases.some((base) => base.startsWith(path) || path.startsWith(base)));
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
