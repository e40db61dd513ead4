// One run of the linter over what a command line names: load, fix, lint, and hold against the baseline.
import { dirname, resolve } from "node:path";
import type { Diagnostic } from "../base/diagnostic.js";
import { LotError } from "../base/errors.js";
import { buildProject } from "../project/build-project.js";
import type { LoadedProject } from "../workspace/load-project.js";
import { loadSettings } from "../workspace/load-settings.js";
import { projectRootAt } from "../workspace/locate.js";
import type { Project } from "../project/project.js";
import { parseSourceFile } from "../source/parse-file.js";
import type { SourceFile } from "../source/source-file.js";
import { decodeText } from "../workspace/text-file.js";
import { beyondBaseline } from "./baseline.js";
import { fixProject } from "./fix/fix-project.js";
import { lintProject } from "./lint-project.js";

export type FixLevel = "safe" | "unsafe";

export interface LintRun {
  readonly loaded: LoadedProject;
  /** Every finding in the files that were asked for. */
  readonly all: readonly Diagnostic[];
  /** Those beyond the baseline. */
  readonly fresh: readonly Diagnostic[];
  /** The files that fixes changed. They are not saved. */
  readonly changed: readonly SourceFile[];
  readonly fixedCount: number;
}

export function runLint(loaded: LoadedProject, fixLevel?: FixLevel): LintRun {
  const { requested: files, unreadable } = loaded;
  // What seems to be missing may well be in a file that could not be read, and a rename could not reach that file.
  const isComplete = unreadable.length === 0;
  const project: Project = isComplete ? loaded.project : { ...loaded.project, extent: "fragment" };
  const { diagnostics, changed, fixedCount } = fixLevel
    ? fixProject(project, { files, isUnsafeAllowed: fixLevel === "unsafe" && isComplete })
    : { diagnostics: lintProject(project, { files }), changed: [], fixedCount: 0 };
  return { loaded, all: diagnostics, fresh: beyondBaseline(project, diagnostics), changed, fixedCount };
}

/** Text that stands for the file at `name`. It has the settings of that file's project, and none of its definitions. */
export function loadFragment(name: string, bytes: Buffer): LoadedProject {
  const path = resolve(name);
  const root = projectRootAt(dirname(path));
  const { text, encoding } = decodeText(bytes, path);
  const { settings } = loadSettings(root);
  const conventions = settings.conventions?.file === path ? { ...settings.conventions, text } : settings.conventions;
  const project = buildProject([parseSourceFile(path, text, encoding)], {
    root,
    extent: "fragment",
    settings: { ...settings, conventions, targets: {} },
  });
  return { project, requested: new Set([path]), isWhole: false, unreadable: [] };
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
