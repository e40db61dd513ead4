// The projects in the editor's folders and around its open files. A bad config stops none of them.
import { existsSync } from "node:fs";
import { dirname, join } from "node:path";
import { isDeepStrictEqual } from "node:util";
import { RULES } from "../../rules/index.js";
import { LotError } from "../base/errors.js";
import { memoize } from "../base/memoize.js";
import { checkRuleSettings } from "../lint/rule-settings.js";
import { buildProject } from "../project/build-project.js";
import { pathMatcher } from "../project/globs.js";
import { DEFAULT_SETTINGS } from "../project/settings.js";
import { fileKindOf } from "../source/parse-file.js";
import type { SourceFile } from "../source/source-file.js";
import { CONFIG_FILE } from "../workspace/config.js";
import { isWithin, nearestFolderWith } from "../workspace/folders.js";
import { loadProjects, UnreadableFile, type LoadedProject } from "../workspace/load-project.js";
import { loadSettings, type LoadedSettings } from "../workspace/load-settings.js";
import type { Workspace } from "../workspace/workspace.js";
import type { Documents } from "./documents.js";

export class Projects {
  folders: readonly string[] = [];
  /** As of the last `reload`. */
  all: readonly LoadedProject[] = [];
  /** By the path of the config. Their projects have the default settings. */
  readonly configErrors = new Map<string, LotError>();
  private readonly workspace: Workspace;
  private readonly documents: Documents;

  constructor(workspace: Workspace, documents: Documents) {
    this.workspace = workspace;
    this.documents = documents;
  }

  /**
   * Looks at the disk again, since not every editor reports changes to it. A project in which nothing has changed stays
   * the same object, and so keeps its findings and indexes.
   */
  reload(): readonly LoadedProject[] {
    this.configErrors.clear();
    const paths = [...this.folders.filter((folder) => existsSync(folder)), ...this.pathsOfOpenFiles()];
    const onDisk = paths.length > 0 ? loadProjects(paths, this.workspace, (root) => this.settingsAt(root)) : [];
    const loaded = [...onDisk, ...Array.from(this.documents.untitled, (path) => this.loadAlone(path))];
    return (this.all = loaded.map((each) => this.all.find((last) => isUnchanged(last, each)) ?? each));
  }

  /** The project that had this file at the last `reload`. */
  holding(path: string): LoadedProject | undefined {
    return this.all.find(({ project }) => project.files.some((file) => file.path === path));
  }

  /** A file that belongs to no project, such as one that the config excludes, as a project of its own. */
  loadAlone(path: string): LoadedProject {
    const requested = new Set([path]);
    try {
      return { project: fragmentOf(this.workspace.loadSourceFile(path)), requested, isWhole: false, unreadable: [] };
    } catch (error) {
      if (!(error instanceof LotError)) throw error;
      const project = buildProject([], { root: dirname(path), extent: "fragment", settings: DEFAULT_SETTINGS });
      return { project, requested, isWhole: false, unreadable: [new UnreadableFile(path, true, error)] };
    }
  }

  /** What a walk through the folders would miss: a file that is not saved yet, or that lies outside them. */
  private pathsOfOpenFiles(): string[] {
    return this.documents.paths.flatMap((path) => {
      const kind = fileKindOf(path);
      if (this.documents.untitled.has(path) || kind === undefined || kind === "markdown" || kind === "python")
        return [];
      const isInside = this.folders.some((folder) => isWithin(folder, path));
      const root = isInside ? undefined : nearestFolderWith(CONFIG_FILE, dirname(path));
      const isFound = existsSync(path) && (isInside || root !== undefined);
      return [...(root === undefined ? [] : [root]), ...(isFound ? [] : [path])];
    });
  }

  private settingsAt(root: string): LoadedSettings {
    try {
      const loaded = loadSettings(root, this.workspace);
      const { settings, include, exclude } = loaded;
      // Loading and linting would throw for these later, when it is too late to take the defaults.
      checkRuleSettings(settings, RULES);
      const targeted = Object.values(settings.targets).map((target) => target.include);
      for (const globs of [include, exclude, ...targeted, ...settings.overrides.map(({ files }) => files)])
        pathMatcher(root, globs ?? []);
      return loaded;
    } catch (error) {
      if (!(error instanceof LotError)) throw error;
      this.configErrors.set(join(root, CONFIG_FILE), error);
      return { settings: DEFAULT_SETTINGS };
    }
  }
}

const fragmentOf = memoize((file: SourceFile) =>
  buildProject([file], { root: dirname(file.path), extent: "fragment", settings: DEFAULT_SETTINGS }),
);

function isUnchanged(a: LoadedProject, b: LoadedProject): boolean {
  const filesOf = ({ project }: LoadedProject): SourceFile[] => [...project.files, ...project.dataFiles];
  const restOf = ({ project: { extent, settings }, requested, unreadable }: LoadedProject): unknown[] => [
    extent,
    settings,
    requested,
    unreadable.map(({ message }) => message),
  ];
  if (a.project.root !== b.project.root) return false;
  const [before, after] = [filesOf(a), filesOf(b)];
  return (
    before.length === after.length &&
    before.every((file, index) => file === after[index]) &&
    isDeepStrictEqual(restOf(a), restOf(b))
  );
}
