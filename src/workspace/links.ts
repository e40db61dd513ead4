// Symbolic links: the other paths that they give a file, and those that lead out of a repository.
import { lstatSync, readlinkSync, realpathSync } from "node:fs";
import { basename, dirname, join, resolve } from "node:path";
import { errorCode, LotError } from "../base/errors.js";
import { CONFIG_FILE } from "./config.js";
import { displayPath } from "./display-path.js";
import { foldersUpToRepository, isFile, isWithin } from "./folders.js";
import { foldCase } from "./spelling.js";

/** A second way to a file or folder that a walk has already reached as `target`. */
export interface Link {
  readonly path: string;
  readonly target: string;
}

/** The other paths to the file at `path`: the shortest one through each link, since links can form countless paths. */
export function aliasesOf(path: string, links: readonly Link[]): string[] {
  const paths = [path];
  const unused = new Set(links);
  for (const known of paths) {
    for (const link of unused) {
      if (!isWithin(link.target, known)) continue;
      unused.delete(link);
      paths.push(link.path + known.slice(link.target.length));
    }
  }
  return paths.slice(1);
}

/** Throws if a write to the path would follow a link out of the repository, which anyone who can commit could have set. */
export function refuseWriteOutside(given: string): void {
  const path = resolve(given);
  const link = linkOutOfRepository(path);
  if (link === undefined) return;
  const cause = `${link === path ? "it" : displayPath(link)} is a link that leads out of the repository`;
  throw new LotError("input", `Cannot write ${displayPath(path)}: ${cause}.`, {
    hint: "To change the files there, run lot in the folder that they really lie in.",
  });
}

/** The link in the absolute `path` that leaves the repository in which it lies, or leads into its `.git`. */
export function linkOutOfRepository(path: string): string | undefined {
  const folder = dirname(path);
  if (folder === path) return undefined;
  const above = linkOutOfRepository(folder);
  if (above !== undefined || !isLink(path)) return above;
  const [top, target] = [topOf(realPathOf(folder)), realPathOf(path)];
  return top === undefined || (isWithin(top, target) && !isWithin(join(top, ".git"), target)) ? undefined : path;
}

/** The repository around `folder`. Without one, the outermost project stands for it, or else the current folder. */
export function topOf(folder: string): string | undefined {
  const { folders, isInRepository } = foldersUpToRepository(folder);
  if (isInRepository) return folders.at(-1);
  const here = realPathOf(process.cwd());
  return folders.findLast((each) => isFile(join(each, CONFIG_FILE))) ?? folders.find((each) => each === here);
}

/** `path` with its links followed, also where they lead to a file that does not exist yet. */
export function realPathOf(path: string): string {
  try {
    return realpathSync.native(path);
  } catch (error) {
    if (errorCode(error) !== "ENOENT" || dirname(path) === path) return path;
    const folder = realPathOf(dirname(path));
    return isLink(path) ? realPathOf(resolve(folder, readlinkSync(path))) : join(folder, basename(path));
  }
}

/** Equal for two paths that lead to one file, which need not exist yet. It is no path itself. */
export function fileIdentityOf(path: string): string {
  const real = realPathOf(resolve(path));
  return process.platform === "win32" || process.platform === "darwin" ? foldCase(real) : real;
}

function isLink(path: string): boolean {
  try {
    return lstatSync(path).isSymbolicLink();
  } catch {
    return false;
  }
}
