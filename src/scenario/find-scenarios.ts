import { existsSync } from "node:fs";
import { LotError } from "../base/errors.js";
import { compareText } from "../base/text.js";
import { displayPath } from "../workspace/display-path.js";
import { findFiles, isScenarioFile } from "../workspace/find-files.js";
import { isWithin } from "../workspace/folders.js";
import { loadSettings } from "../workspace/load-settings.js";
import { locateProjects, walkProjects, type ProjectRequest } from "../workspace/locate.js";
import { spelledAsOnDisk } from "../workspace/spelling.js";

export interface Suite {
  /** The folder of the project that the files test. */
  readonly root: string;
  readonly files: readonly string[];
  /** Other YAML files whose names suggest that they were meant as scenarios. */
  readonly lookalikes?: readonly string[];
}

/** The scenario files that `paths` name or hold, by project. A folder holds those of the projects in it too. */
export function findScenarios(paths: readonly string[]): Suite[] {
  const missing = paths.find((path) => !existsSync(path));
  if (missing !== undefined) throw new LotError("input", `There is no file or folder ${missing}.`);
  const suites: Suite[] = [];
  walkProjects(locateProjects(paths), (request) => {
    const { root, folders, files } = request;
    const other = files.find((file) => !/\.ya?ml$/i.test(file));
    if (other !== undefined) {
      throw new LotError("usage", `${displayPath(other)} is not a scenario file.`, {
        hint: "Name *.test.yml files or their folders. Each test runs the whole project.",
      });
    }
    const found = findFiles(root, {
      exclude: loadSettings(root).exclude,
      isWanted: (path) => /(?:test|spec|scenario)[^\\/]*\.ya?ml(?:\.txt)?$/i.test(path),
      isRecursive: folders.length > 0,
    });
    const [unreadable] = found.unreadable;
    if (unreadable) throw new LotError("input", unreadable.message);
    const isAskedFor = (path: string): boolean => folders.some((folder) => isWithin(folder, path));
    const within = found.files.filter((file) => [file, ...(found.aliases.get(file) ?? [])].some(isAskedFor));
    const scenarios = new Set([...files, ...within.filter(isScenarioFile)]);
    const lookalikes = within.filter((file) => !scenarios.has(file));
    suites.push({ root: projectFolderOf(request), files: [...scenarios].sort(compareText), lookalikes });
    return found.subprojects.filter(isAskedFor);
  });
  return suites;
}

/** With no config to mark the project, a folder that holds only tests belongs to the current folder. */
function projectFolderOf({ root, isDeclared }: ProjectRequest): string {
  const holdsNoLot = !isDeclared && findFiles(root).files.every((file) => /\.py$/i.test(file));
  const here = spelledAsOnDisk(".");
  return holdsNoLot && isWithin(here, root) ? here : root;
}
