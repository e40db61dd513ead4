// What is to be deployed: a project's files, or a bundle.
import { existsSync } from "node:fs";
import { resolve } from "node:path";
import { LotError } from "../base/errors.js";
import { groupBy } from "../base/group-by.js";
import { counted } from "../base/text.js";
import { itemKeyOf } from "../broker/protocol/item.js";
import { loadBundle } from "../compile/bundle-file.js";
import type { BundledDefinition } from "../compile/bundle.js";
import { compile } from "../compile/compile.js";
import { pathMatcher } from "../project/globs.js";
import type { Project } from "../project/project.js";
import type { Target } from "../project/settings.js";
import { projectForTarget } from "../project/target-project.js";
import { fileKindOf } from "../source/parse-file.js";
import { displayPath } from "../workspace/display-path.js";
import { isFolder } from "../workspace/folders.js";
import { loadProject, type LoadedProject } from "../workspace/load-project.js";
import { refuseSwapNames } from "./checks/check-changes.js";
import type { DesiredItem } from "./plan/change.js";
import { isSameSource } from "./plan/sources.js";
import { loadProjectFolder, type ProjectFolder } from "./project-folder.js";

export interface DeployInput extends ProjectFolder {
  /** Whether it is all of the project, so that what it lacks may be pruned. */
  readonly isWhole: boolean;
  readonly hasFiles: boolean;
  /** The definitions that go to one target. Throws if two files define the same name differently. */
  readonly definitionsFor: (target: Target | undefined) => TargetDefinitions;
  /** Tests whether a definition comes from a file that the target's `include` takes. */
  readonly includedBy: (target: Target) => (definition: DesiredItem) => boolean;
  /** Undefined for a bundle. */
  readonly loaded?: LoadedProject;
}

export interface TargetDefinitions {
  readonly definitions: readonly BundledDefinition[];
  /** Undefined for a bundle, which was linted when it was compiled. */
  readonly project?: Project;
}

export function loadDeployInput(paths: readonly string[]): DeployInput {
  const [path] = paths;
  if (path !== undefined && paths.length === 1 && isBundle(path)) return loadBundleInput(path);

  const loaded = loadProject(paths);
  const { project, requested, isWhole, unreadable } = loaded;
  const [first] = unreadable;
  if (first) {
    const messages = unreadable.map(({ message }) => message).join("\n");
    throw new LotError(
      "input",
      `${messages}\nNothing was sent, since ${counted(unreadable.length, "file")} of the project cannot be read.`,
      {
        hint: first.hint,
      },
    );
  }
  const parts = new Map<string, TargetDefinitions>();
  return {
    root: project.root,
    settings: project.settings,
    isWhole,
    loaded,
    includedBy(target) {
      const own = groupBy(projectForTarget(project, target).entries, itemKeyOf);
      return (item) =>
        own.get(itemKeyOf(item))?.some(({ source }) => isSameSource(item.kind, source, item.source)) ?? false;
    },
    hasFiles: project.files.some((file) => requested.has(file.path) && file.kind !== "markdown"),
    definitionsFor(target) {
      const key = JSON.stringify(target?.include ?? null);
      const known = parts.get(key);
      if (known) return known;
      const narrowed = projectForTarget(project, target ?? {});
      const part = { project: narrowed, definitions: compile(narrowed, { files: requested }).definitions };
      refuseSwapNames(part.definitions);
      parts.set(key, part);
      return part;
    },
  };
}

function isBundle(path: string): boolean {
  return existsSync(path) && !isFolder(path) && fileKindOf(path) === undefined;
}

function loadBundleInput(path: string): DeployInput {
  const definitions = definitionsOfBundle(path);
  refuseSwapNames(definitions);
  const folder = loadProjectFolder();
  return {
    ...folder,
    includedBy({ include }) {
      if (!include) return () => true;
      // A bundle has its paths from the folder in which it was compiled.
      const isIncluded = pathMatcher(folder.root, include);
      return ({ origin }) => [folder.root, process.cwd()].some((from) => isIncluded(resolve(from, origin?.file ?? "")));
    },
    isWhole: false,
    hasFiles: true,
    definitionsFor(target) {
      if (!target?.include) return { definitions };
      throw new LotError(
        "usage",
        `A target with \`include\` takes only some files, and ${displayPath(path)} is a bundle.`,
        {
          hint: "Deploy the project itself, or name the broker with --broker.",
        },
      );
    },
  };
}

function definitionsOfBundle(path: string): readonly BundledDefinition[] {
  try {
    return loadBundle(path).definitions;
  } catch (error) {
    if (!(error instanceof LotError) || error.hint !== undefined) throw error;
    const hint = "A file that is not .lot, .lotnb, .lotnb.md or .py is read as a bundle from `lot compile`.";
    throw new LotError(error.kind, error.message, { hint, cause: error });
  }
}
