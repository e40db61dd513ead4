// Decides which project each path of a command line belongs to.
import { dirname } from "node:path";
import { groupBy } from "../base/group-by.js";
import { compareText } from "../base/text.js";
import { CONFIG_FILE } from "./config.js";
import { isFolder, isWithin, nearestFolderWith } from "./folders.js";
import { realPathOf } from "./links.js";
import { diskSpeller, spelledAsOnDisk } from "./spelling.js";

/** What was asked of one project. All paths are absolute. */
export interface ProjectRequest {
  readonly root: string;
  readonly isDeclared: boolean;
  readonly folders: readonly string[];
  readonly files: readonly string[];
}

/** In the order of their roots. With no path, the project around the current folder. */
export function locateProjects(paths: readonly string[]): ProjectRequest[] {
  const named = paths.length > 0 ? [...new Set(paths.map(diskSpeller()))] : [projectRootAt(process.cwd())];
  const folders = named.filter(isFolder).sort((a, b) => a.length - b.length);
  const places = named.map((path) => {
    const folder = folders.includes(path) ? path : dirname(path);
    const declared = nearestFolderWith(CONFIG_FILE, folder);
    const root = declared ?? folders.find((each) => isWithin(each, path)) ?? folder;
    return { path, root, isDeclared: declared !== undefined, isFolder: folder === path };
  });
  return [...groupBy(places, ({ root }) => root)]
    .sort(([a], [b]) => compareText(a, b))
    .map(([root, members]) => ({
      root,
      isDeclared: members[0].isDeclared,
      folders: members.filter((member) => member.isFolder).map(({ path }) => path),
      files: members.filter((member) => !member.isFolder).map(({ path }) => path),
    }));
}

/** Calls `visit` for each request, and for each project that it returns: once, however many links lead there. */
export function walkProjects(
  requests: readonly ProjectRequest[],
  visit: (request: ProjectRequest) => readonly string[],
): void {
  const waiting = new Map(requests.map((request) => [request.root, request]));
  const known = new Set(requests.map(({ root }) => realPathOf(root)));
  // A folder sorts before those in it, so a project is visited only once all that is asked of it is known.
  const first = (): ProjectRequest | undefined => [...waiting.values()].sort((a, b) => compareText(a.root, b.root))[0];
  for (let request = first(); request; request = first()) {
    waiting.delete(request.root);
    for (const root of visit(request)) {
      if (known.has(realPathOf(root)) && !waiting.has(root)) continue;
      known.add(realPathOf(root));
      const { folders = [], files = [] } = waiting.get(root) ?? {};
      waiting.set(root, { root, isDeclared: true, folders: [root, ...folders], files });
    }
  }
}

/** The nearest folder at or above `folder` that has a config, else `folder` itself. */
export function projectRootAt(folder: string): string {
  return spelledAsOnDisk(nearestFolderWith(CONFIG_FILE, folder) ?? folder);
}
