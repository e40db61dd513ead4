import { loadSettings } from "../workspace/load-settings.js";
import { projectRootAt } from "../workspace/locate.js";
import type { Settings } from "../project/settings.js";

/** The folder that holds the config and the history. */
export interface ProjectFolder {
  readonly root: string;
  readonly settings: Settings;
}

export function loadProjectFolder(folder = process.cwd()): ProjectFolder {
  const root = projectRootAt(folder);
  return { root, settings: loadSettings(root).settings };
}
