// Finds a folder's config and AGENTS.md, and lays the one over the other over the defaults.
import { readdirSync } from "node:fs";
import { join } from "node:path";
import { DEFAULT_SETTINGS, type Settings } from "../project/settings.js";
import { CONFIG_FILE, mergeRuleSettings, parseConfig, type Config } from "./config.js";
import { parseConventions } from "./conventions.js";
import { foldersUpToRepository, isFile, isFolder, isWithin } from "./folders.js";
import { spelledAsOnDisk } from "./spelling.js";
import { Workspace } from "./workspace.js";

const CONVENTIONS_FILES = ["AGENTS.md", "CLAUDE.md", join(".github", "copilot-instructions.md")];

export interface LoadedSettings extends Pick<Config, "include" | "exclude"> {
  readonly settings: Settings;
}

/** Of the project whose folder is `root`. */
export function loadSettings(root: string, workspace = new Workspace()): LoadedSettings {
  const path = join(root, CONFIG_FILE);
  const config = isFile(path) ? parseConfig(path, workspace.loadText(path).text) : { settings: {} };
  return { ...config, settings: layerSettings(loadConventions(root, workspace), config.settings) };
}

export function layerSettings(conventions: Partial<Settings>, config: Partial<Settings>): Settings {
  const read = conventions.conventions;
  return {
    brokerVersion: config.brokerVersion,
    namespaces: config.namespaces ?? conventions.namespaces,
    internalNamespaces:
      config.internalNamespaces ?? conventions.internalNamespaces ?? DEFAULT_SETTINGS.internalNamespaces,
    externalTopics: config.externalTopics ?? DEFAULT_SETTINGS.externalTopics,
    externalNames: config.externalNames ?? DEFAULT_SETTINGS.externalNames,
    rules: mergeRuleSettings(conventions.rules ?? {}, config.rules ?? {}),
    overrides: config.overrides ?? DEFAULT_SETTINGS.overrides,
    targets: config.targets ?? DEFAULT_SETTINGS.targets,
    conventions: read && config.namespaces ? { ...read, hasTemplateNamespaces: false } : read,
    origins: new Map([...(conventions.origins ?? []), ...(config.origins ?? [])]),
  };
}

function loadConventions(root: string, workspace: Workspace): Partial<Settings> {
  const { folders: all, isInRepository } = foldersUpToRepository(root);
  // Outside a repository nothing marks the top, and a file above the current folder may be about something else.
  const folders = all.filter((folder) => isInRepository || folder === root || isWithin(spelledAsOnDisk("."), folder));
  const load = (path: string): Partial<Settings> => {
    const { text, encoding } = workspace.loadText(path);
    return parseConventions(path, text, encoding);
  };
  const file = CONVENTIONS_FILES.flatMap((name) => folders.map((folder) => join(folder, name))).find(
    (path) => isFile(path) || workspace.isUnsaved(path),
  );
  if (file !== undefined) return load(spelledAsOnDisk(file));

  const rulesFolder = folders.map((folder) => join(folder, ".cursor", "rules")).find(isFolder);
  if (rulesFolder === undefined) return {};
  const paths = readdirSync(rulesFolder).map((name) => join(rulesFolder, name));
  const read = paths
    .filter((path) => /\.mdc$/i.test(path) && isFile(path))
    .sort()
    .map(load);
  return read.find(({ origins }) => origins?.size) ?? read[0] ?? {};
}
