// Walks a folder for the files that may belong to a project. It opens none of them.
import { existsSync, lstatSync, readdirSync, readFileSync, type Dirent } from "node:fs";
import { join } from "node:path";
import ignore, { type Ignore } from "ignore";
import { errorCode, errorMessage } from "../base/errors.js";
import { relativePath } from "../base/paths.js";
import { asPath, mayMatchWithin, pathMatcher, withoutNegation } from "../project/globs.js";
import { fileKindOf } from "../source/parse-file.js";
import { CONFIG_FILE, type Config } from "./config.js";
import { displayPath } from "./display-path.js";
import { foldersUpToRepository, isFile, isFolder, isWithin } from "./folders.js";
import { aliasesOf, realPathOf, type Link } from "./links.js";

export interface FoundFiles {
  readonly files: string[];
  readonly scenarios: string[];
  /** For a file that symbolic links lead to, its other paths. */
  readonly aliases: Map<string, readonly string[]>;
  /** The folders under it that have a config of their own. */
  readonly subprojects: string[];
  readonly unreadable: { readonly path: string; readonly message: string }[];
  /** The symbolic links that lead to nothing, or to an empty folder. */
  readonly deadLinks: string[];
  /** The globs of `include` that match no file. */
  readonly unmatchedGlobs: string[];
}

interface Gitignore {
  readonly folder: string;
  readonly rules: Ignore;
}

export interface FindOptions extends Pick<Config, "include" | "exclude"> {
  readonly isRecursive?: boolean;
  /** Picks files of another kind, such as scenarios, in the place of the project's sources and its `include`. */
  readonly isWanted?: (path: string) => boolean;
}

export function nothingFound(): FoundFiles {
  return {
    files: [],
    scenarios: [],
    aliases: new Map(),
    subprojects: [],
    unreadable: [],
    deadLinks: [],
    unmatchedGlobs: [],
  };
}

/** Each real folder is walked once, and each file is found once: by a path without links, if it has one. */
export function findFiles(root: string, options: FindOptions = {}): FoundFiles {
  const { include, exclude = [], isRecursive = true } = options;
  const found = nothingFound();
  const isExcluded = diskMatcher(root, exclude);
  const isIncluded = include && diskMatcher(root, include);

  const isOfWantedKind = (path: string, name: string): boolean => {
    // macOS writes `._name` beside a file on a shared drive, and Emacs `.#name` beside one that is open.
    if (/^\.[_#]/.test(name)) return false;
    return options.isWanted?.(path) ?? (isScenarioFile(path) || fileKindOf(path) !== undefined);
  };
  const isWantedFile = (path: string): boolean => {
    if (isExcluded(path)) return false;
    if (options.isWanted || isScenarioFile(path)) return true;
    return isIncluded ? isIncluded(path) : fileKindOf(path) !== "markdown";
  };
  const isWantedFolder = (path: string, name: string): boolean => {
    if (name !== "node_modules" && !name.startsWith(".")) return true;
    const spelledOut = `${relativePath(path, root).normalize()}/`;
    return include?.some((glob) => !glob.startsWith("!") && `${asPath(glob)}/`.startsWith(spelledOut)) ?? false;
  };

  const candidates: string[] = [];
  const links: Link[] = [];
  const firstPaths = new Map<string, string>();
  const visitsByLink: (() => void)[] = [];

  function visit(path: string, realPath: string, isSubfolder: boolean, gitignores: readonly Gitignore[]): void {
    const target = firstPaths.get(realPath);
    if (target === undefined) {
      firstPaths.set(realPath, path);
      if (isSubfolder) walk(path, realPath, gitignores);
      else candidates.push(path);
    } else if (!isWithin(target, path)) links.push({ path, target });
  }

  function noteDeadLink(path: string): void {
    if (!include || mayMatchWithin(relativePath(path, root), include)) found.deadLinks.push(path);
  }

  function walk(folder: string, realFolder: string, inherited: readonly Gitignore[]): void {
    let entries: Dirent[];
    try {
      entries = readdirSync(folder, { withFileTypes: true });
    } catch (error) {
      const cause = errorCode(error) === "EACCES" ? "permission denied" : errorMessage(error);
      found.unreadable.push({ path: folder, message: `Cannot read the folder ${displayPath(folder)}: ${cause}.` });
      return;
    }
    if (entries.length === 0 && folder !== root && lstatSync(folder).isSymbolicLink()) noteDeadLink(folder);
    const has = (name: string): boolean =>
      entries.some((entry) => entry.name === name || (entry.name.toLowerCase() === name && isFile(join(folder, name))));
    // A Python virtual environment.
    if (folder !== root && has("pyvenv.cfg")) return;
    if (folder !== root && has(CONFIG_FILE)) {
      found.subprojects.push(folder);
      return;
    }
    const gitignores = has(".gitignore") ? [...inherited, ...loadGitignore(folder)] : inherited;
    for (const entry of entries) {
      const path = join(folder, entry.name);
      const isSubfolder = entry.isDirectory() || (entry.isSymbolicLink() && isFolder(path));
      // What a dangling link led to is not known, so it is taken for a folder.
      const isDangling = entry.isSymbolicLink() && !existsSync(path);
      if (isDangling && isWantedFolder(path, entry.name) && !isExcluded(path) && !isIgnored(gitignores, path, true))
        noteDeadLink(path);
      const isWanted = isSubfolder
        ? isRecursive && isWantedFolder(path, entry.name) && !isExcluded(path)
        : isOfWantedKind(path, entry.name);
      if (!isWanted || isIgnored(gitignores, path, isSubfolder)) continue;
      if (!entry.isSymbolicLink()) visit(path, join(realFolder, entry.name), isSubfolder, gitignores);
      else visitsByLink.push(visit.bind(undefined, path, realPathOf(path), isSubfolder, gitignores));
    }
  }

  visit(root, realPathOf(root), true, gitignoresAbove(root));
  for (const visitByLink of visitsByLink) visitByLink();
  const pathsOfEach = candidates.map((candidate) => [candidate, ...aliasesOf(candidate, links)]);
  const all = pathsOfEach.flat();
  found.unmatchedGlobs.push(...(include ?? []).filter((glob) => !all.some(diskMatcher(root, [withoutNegation(glob)]))));
  for (const paths of pathsOfEach) {
    const [path, ...others] = paths.filter(isWantedFile);
    if (path === undefined) continue;
    (!options.isWanted && isScenarioFile(path) ? found.scenarios : found.files).push(path);
    if (others.length > 0) found.aliases.set(path, others);
  }
  return found;
}

/** As `pathMatcher`, with the disk to tell whether a glob is the exact name of a path. */
export function diskMatcher(root: string, globs: readonly string[]): (path: string) => boolean {
  return pathMatcher(root, globs, (relative) =>
    ["NFC", "NFD"].some((form) => existsSync(join(root, relative.normalize(form)))),
  );
}

export function isScenarioFile(path: string): boolean {
  return /\.test\.ya?ml$/i.test(path);
}

/** None if they ignore `root` itself: whoever names such a folder wants what is in it. */
function gitignoresAbove(root: string): Gitignore[] {
  const { folders, isInRepository } = foldersUpToRepository(root);
  const gitignores = isInRepository ? folders.slice(1).reverse().flatMap(loadGitignore) : [];
  return isIgnored(gitignores, root, true) ? [] : gitignores;
}

function loadGitignore(folder: string): Gitignore[] {
  const path = join(folder, ".gitignore");
  if (!isFile(path)) return [];
  // Git ignores letter case where the file system does.
  const ignorecase = isFile(join(folder, ".GITIGNORE"));
  return [{ folder, rules: ignore({ ignorecase, allowRelativePaths: true }).add(readFileSync(path, "utf8")) }];
}

/** The deepest file that speaks of `path` decides. */
function isIgnored(gitignores: readonly Gitignore[], path: string, isSubfolder: boolean): boolean {
  for (const { folder, rules } of gitignores.toReversed()) {
    const { ignored, unignored } = rules.test(relativePath(path, folder) + (isSubfolder ? "/" : ""));
    if (ignored || unignored) return ignored;
  }
  return false;
}
