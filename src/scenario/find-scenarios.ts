import { existsSync } from "node:fs";
import { LotError } from "../base/errors.js";
import { compareText } from "../base/text.js";
import { displayPath } from "../workspace/display-path.js";
import { findFiles, isScenarioFile } from "../workspace/find-files.js";
import { isWithin } from "../workspace/folders.js";
import { loadSettings } from "../workspace/load-settings.js";
import { locateProjects, type ProjectRequest } from "../workspace/locate.js";

export interface Suite {
  /** The folder of the project that the files test. */
  readonly root: string;
  readonly files: readonly string[];
  /** Other YAML files whose names suggest that they were meant as scenarios. */
  readonly lookalikes?: readonly string[];
}

/** The scenario files that `paths` name or hold, by project. */
export function findScenarios(paths: readonly string[]): Suite[] {
  const missing = paths.find((path) => !existsSync(path));
  if (missing !== undefined) throw new LotError("input", `There is no file or folder ${missing}.`);
  return locateProjects(paths).map((request) => {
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
    const within = found.files.filter((file) => folders.some((folder) => isWithin(folder, file)));
    const scenarios = new Set([...files, ...within.filter(isScenarioFile)]);
    const lookalikes = within.filter((file) => !scenarios.has(file));
    return { root: projectFolderOf(request), files: [...scenarios].sort(compareText), lookalikes };
  });
}

/** With no config to mark the project, a folder that holds only tests belongs to the current folder. */
function projectFolderOf({ root, isDeclared }: ProjectRequest): string {
  const holdsNoLot = !isDeclared && findFiles(root).files.every((file) => /\.py$/i.test(file));
  return holdsNoLot && isWithin(process.cwd(), root) ? process.cwd() : root;
}
