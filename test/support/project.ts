import { join, resolve } from "node:path";
import { buildProject } from "../../src/project/build-project.js";
import type { Project } from "../../src/project/project.js";
import type { Settings } from "../../src/project/settings.js";
import { dataFileOf, parseSourceFile } from "../../src/source/parse-file.js";
import { CONFIG_FILE, parseConfig } from "../../src/workspace/config.js";
import { parseConventions } from "../../src/workspace/conventions.js";
import { isScenarioFile } from "../../src/workspace/find-files.js";
import { layerSettings } from "../../src/workspace/load-settings.js";

/** The current folder, so that messages name a file just as the test does. Nothing is read from it. */
const ROOT = resolve(".");

/** A project in memory. `texts` may hold a `lot.config.json` and an `AGENTS.md`; `settings` win over both. */
export function projectOfTexts(
  texts: Record<string, string>,
  settings: Partial<Settings> = {},
  extent: Project["extent"] = "declared",
): Project {
  const { [CONFIG_FILE]: config, "AGENTS.md": conventions, ...sources } = texts;
  const read = layerSettings(
    conventions === undefined ? {} : parseConventions(join(ROOT, "AGENTS.md"), conventions),
    config === undefined ? {} : parseConfig(join(ROOT, CONFIG_FILE), config).settings,
  );
  const isData = (name: string) => name === CONFIG_FILE || isScenarioFile(name);
  const filesOf = (entries: [string, string][], parse: typeof parseSourceFile) =>
    entries.map(([name, text]) => parse(join(ROOT, name), text, undefined, name));
  const files = filesOf(
    Object.entries(sources).filter(([name]) => !isData(name)),
    parseSourceFile,
  );
  const dataFiles = filesOf(
    Object.entries(texts).filter(([name]) => isData(name)),
    dataFileOf,
  );
  return buildProject(files, { root: ROOT, extent, dataFiles, settings: { ...read, ...settings } });
}
