// Turns paths into projects. A project is always read whole, whichever of its files were asked for.
import { existsSync, readFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { LotError } from "../base/errors.js";
import { compareText, listed } from "../base/text.js";
import { buildProject } from "../project/build-project.js";
import type { Project } from "../project/project.js";
import { fileKindOf } from "../source/parse-file.js";
import { findScriptHeader } from "../source/script-header.js";
import type { SourceFile } from "../source/source-file.js";
import { BASELINE_FILE, CONFIG_FILE } from "./config.js";
import { displayPath } from "./display-path.js";
import { findFiles, nothingFound, type FoundFiles } from "./find-files.js";
import { isFile, isWithin } from "./folders.js";
import { loadSettings, type LoadedSettings } from "./load-settings.js";
import { locateProjects, walkProjects, type ProjectRequest } from "./locate.js";
import { Workspace } from "./workspace.js";

export interface LoadedProject {
  readonly project: Project;
  /** The absolute paths of the files that were asked for. It may hold the project's AGENTS.md, which is not in `files`. */
  readonly requested: ReadonlySet<string>;
  /** Whether the project's own folder was asked for. */
  readonly isWhole: boolean;
  readonly unreadable: readonly UnreadableFile[];
  /** The globs of the config's `exclude`. */
  readonly exclude?: readonly string[];
  /** What should give definitions, and gives none. */
  readonly gaps?: Pick<FoundFiles, "deadLinks" | "unmatchedGlobs"> & { readonly emptyFiles: readonly string[] };
}

/** A file or folder that is missing from a project, and why. */
export class UnreadableFile extends LotError {
  readonly path: string;
  readonly isRequested: boolean;

  constructor(path: string, isRequested: boolean, { message, hint }: { message: string; hint?: string }) {
    super("input", message, { hint });
    this.path = path;
    this.isRequested = isRequested;
  }
}

/** The one project that `paths` lie in, without the projects in its subfolders. */
export function loadProject(paths: readonly string[], workspace = new Workspace()): LoadedProject {
  const requests = locate(paths, workspace);
  const [request] = requests;
  if (!request || requests.length > 1) {
    const roots = listed(requests.map(({ root }) => displayPath(root)));
    throw new LotError("usage", `These paths lie in different projects: ${roots}.`, {
      hint: requests.some(({ isDeclared }) => isDeclared)
        ? "Run the command once for each."
        : `Name the folder that holds them all, or make it one project with a ${CONFIG_FILE} (lot init).`,
    });
  }
  return load(request, workspace).loaded;
}

/**
 * Every project that `paths` lie in, and those in the subfolders of a folder among them. A caller that must go on past a
 * bad config passes its own `settingsAt`.
 */
export function loadProjects(
  paths: readonly string[],
  workspace = new Workspace(),
  settingsAt = loadSettings,
): LoadedProject[] {
  const projects: LoadedProject[] = [];
  walkProjects(locate(paths, workspace), (request) => {
    const { loaded, subprojects } = load(request, workspace, settingsAt);
    projects.push(loaded);
    return subprojects;
  });
  return projects;
}

function locate(paths: readonly string[], workspace: Workspace): ProjectRequest[] {
  const [path] = paths;
  if (path !== undefined && !paths.some((each) => existsSync(each) || workspace.isUnsaved(resolve(each)))) {
    throw new LotError("input", `There is no file or folder ${listed([...paths], "or")}.`, {
      hint: "Check the spelling, or give no path to take the project in the current folder.",
    });
  }
  return locateProjects(paths);
}

function load(
  request: ProjectRequest,
  workspace: Workspace,
  settingsAt = loadSettings,
): { loaded: LoadedProject; subprojects: string[] } {
  const { root, isDeclared, folders } = request;
  const loadedSettings = settingsAt(root, workspace);
  const { settings } = loadedSettings;
  const named = new Set(request.files);
  const found = findAll(request, loadedSettings);
  const { aliases } = found;
  const isAskedFor = (path: string): boolean => named.has(path) || folders.some((folder) => isWithin(folder, path));
  const isRequested = (path: string): boolean => isAskedFor(path) || (aliases.get(path)?.some(isAskedFor) ?? false);
  const otherPaths = new Set([...aliases.values()].flat());
  // Unsaved text under a link's name stands in for the file that the link leads to.
  const isReplaced = (path: string): boolean =>
    aliases.get(path)?.some((alias) => named.has(alias) && workspace.isUnsaved(alias)) ?? false;
  const paths = [
    ...found.files.filter((path) => !isReplaced(path)),
    ...[...named].filter((path) => !otherPaths.has(path) || workspace.isUnsaved(path)),
  ];

  const files: SourceFile[] = [];
  const emptyFiles: string[] = [];
  const unreadable = found.unreadable.map(
    ({ path, message }) => new UnreadableFile(path, isRequested(path), { message }),
  );
  for (const path of [...new Set(paths)].sort(compareText)) {
    if (path === settings.conventions?.file) continue;
    const mustBeScript = fileKindOf(path) === "python" && !named.has(path);
    try {
      const file = workspace.loadSourceFile(path);
      if (file.text === "") emptyFiles.push(path);
      if (!mustBeScript || findScriptHeader(file.text)) files.push(file);
    } catch (error) {
      if (!(error instanceof LotError)) throw error;
      if (!mustBeScript || mayBeScript(path)) unreadable.push(new UnreadableFile(path, isRequested(path), error));
    }
  }

  workspace.beforeParsing?.(files.reduce((sum, { text }) => sum + text.length, 0));
  const isWhole = folders.includes(root);
  const requested = new Set(files.map(({ path }) => path).filter(isRequested));
  const conventions = settings.conventions?.file;
  if (conventions !== undefined && (isWhole || named.has(conventions))) requested.add(conventions);
  const dataPaths = [
    ...[CONFIG_FILE, BASELINE_FILE].map((name) => join(root, name)).filter(isFile),
    ...found.scenarios.sort(compareText),
  ];
  const dataFiles = dataPaths.map((path) => workspace.loadDataFile(path));
  const project = buildProject(files, {
    root,
    dataFiles,
    aliases,
    extent: isDeclared ? "declared" : "undeclared",
    settings,
  });
  return {
    loaded: {
      project,
      requested,
      isWhole,
      unreadable,
      exclude: loadedSettings.exclude,
      gaps: { ...found, emptyFiles },
    },
    subprojects: found.subprojects.filter(isRequested),
  };
}

function findAll({ root, isDeclared, folders }: ProjectRequest, { include, exclude }: LoadedSettings): FoundFiles {
  // An unsaved file may be the first of a folder that is not there yet.
  if (!existsSync(root)) return nothingFound();
  const found = findFiles(root, { include, exclude, isRecursive: isDeclared || folders.length > 0 });
  const reached = [...found.files, ...[...found.aliases.values()].flat(), ...found.subprojects];
  // Like a file, a folder that is named is taken even if the project leaves it out.
  const left = folders.filter((folder) => folder !== root && !reached.some((path) => isWithin(folder, path)));
  const parts = [found, ...left.map((folder) => findFiles(folder))];
  return {
    files: parts.flatMap(({ files }) => files),
    scenarios: parts.flatMap(({ scenarios }) => scenarios),
    aliases: new Map(parts.flatMap(({ aliases }) => [...aliases])),
    subprojects: parts.flatMap(({ subprojects }) => subprojects),
    unreadable: parts.flatMap(({ unreadable }) => unreadable),
    deadLinks: parts.flatMap(({ deadLinks }) => deadLinks),
    unmatchedGlobs: found.unmatchedGlobs,
  };
}

/** A repository has other Python too, and a merge conflict in that is none of our business. */
export function mayBeScript(path: string): boolean {
  try {
    return isFile(path) && /script\s+name/i.test(readFileSync(path).toString("latin1", 0, 4096).replaceAll("\0", ""));
  } catch {
    return true;
  }
}

/** As `loadProjects`, but to find nothing to read is an error, since it most often means the wrong folder. */
export function loadProjectsWithLot(paths: readonly string[], workspace?: Workspace): LoadedProject[] {
  const projects = loadProjects(paths, workspace);
  if (projects.every(lacksLot)) throw noFilesError(paths);
  return projects;
}

/** The failure of a run that found nothing to read, which most often means the wrong folder. */
export function noFilesError(paths: readonly string[]): LotError {
  return new LotError("input", `There is no LoT in ${paths.join(", ") || "this folder"}.`, {
    hint: "lot reads .lot, .lotnb and .lotnb.md files, and .py files with a `# Script Name:` line. `lot init` starts a project.",
  });
}

/** Whether nothing that was asked for is there. A new project, which has a config and no LoT yet, is not lacking. */
export function lacksLot({ project, requested, isWhole, unreadable }: LoadedProject): boolean {
  if (unreadable.length > 0) return false;
  return isWhole ? project.extent === "undeclared" && project.files.length === 0 : requested.size === 0;
}
