import { existsSync, statSync, type Stats } from "node:fs";
import { dirname, join, sep } from "node:path";

/** `folder` and those above it, nearest first, up to the one that has `.git`, or else to the top. */
export function foldersUpToRepository(folder: string): { folders: string[]; isInRepository: boolean } {
  const folders = [];
  for (let at = folder; ; at = dirname(at)) {
    folders.push(at);
    if (existsSync(join(at, ".git"))) return { folders, isInRepository: true };
    if (dirname(at) === at) return { folders, isInRepository: false };
  }
}

/** The nearest folder at or above `folder`, within its repository, that has a file called `name`. */
export function nearestFolderWith(name: string, folder: string): string | undefined {
  return foldersUpToRepository(folder).folders.find((each) => isFile(join(each, name)));
}

/** Whether `path` is `folder` or lies under it. Both are absolute. */
export function isWithin(folder: string, path: string): boolean {
  return path === folder || path.startsWith(folder.endsWith(sep) ? folder : folder + sep);
}

export function isFile(path: string): boolean {
  return statsOf(path)?.isFile() ?? false;
}

export function isFolder(path: string): boolean {
  return statsOf(path)?.isDirectory() ?? false;
}

function statsOf(path: string): Stats | undefined {
  try {
    return statSync(path, { throwIfNoEntry: false });
  } catch {
    return undefined;
  }
}
