import { loadSettings } from "../workspace/load-settings.js";
import { projectRootAt } from "../workspace/locate.js";
import type { Settings } from "../project/settings.js";

/** The folder that holds the config and the history. */
export interface Workspace {
  readonly root: string;
  readonly settings: Settings;
}

export function loadWorkspace(folder = process.cwd()): Workspace {
  const root = projectRootAt(folder);
  return { root, settings: loadSettings(root).settings };
}
