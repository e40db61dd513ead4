// One run of the linter over what a command line names: load, fix, lint, and hold against the baseline.
import { dirname } from "node:path";
import { RULES } from "../../rules/index.js";
import type { Diagnostic, Fix } from "../base/diagnostic.js";
import { LotError } from "../base/errors.js";
import { buildProject } from "../project/build-project.js";
import type { Project } from "../project/project.js";
import type { DecodedText } from "../source/encoding.js";
import type { FileChange } from "../source/source-file.js";
import { linkOutOfRepository, realPathOf } from "../workspace/links.js";
import { lacksLot, loadProject, loadProjectsWithLot, type LoadedProject } from "../workspace/load-project.js";
import { loadSettings } from "../workspace/load-settings.js";
import { projectRootAt } from "../workspace/locate.js";
import { usesInOtherProjects } from "../workspace/other-projects.js";
import { saveChangedFiles } from "../workspace/save-changed-files.js";
import { spelledAsOnDisk } from "../workspace/spelling.js";
import { Workspace } from "../workspace/workspace.js";
import { beyondBaseline, updateBaseline } from "./baseline.js";
import { CACHED_RULES } from "./cached-rules.js";
import { fixProject, type FixOptions } from "./fix/fix-project.js";
import { byPlace, lintProject } from "./lint-project.js";
import { isOwnRule } from "./own-rules.js";
import { checkRuleSettings } from "./rule-settings.js";
import type { Report } from "./report/report.js";

export interface LintRunOptions extends Pick<FixOptions, "only" | "mayChange" | "mayRename"> {
  /** Whether this process lints again after each edit, so that findings are worth keeping. */
  readonly isRepeated?: boolean;
  readonly fixLevel?: Fix["safety"];
  /** Whether the fixes are only worked out. */
  readonly isDryRun?: boolean;
  readonly updatesBaseline?: boolean;
  /** Called before the first file is written. */
  readonly beforeSaving?: () => void;
}

/** What a run found in one project. */
export interface LintRun {
  readonly loaded: LoadedProject;
  /** Every finding in the files that were asked for. */
  readonly all: readonly Diagnostic[];
  /** Those beyond the baseline. */
  readonly fresh: readonly Diagnostic[];
  /** The files that fixes changed. */
  readonly changed: readonly FileChange[];
  readonly fixedCount: number;
  /** The links out of the repository behind which a fix would have changed a file. */
  readonly blockingLinks: readonly string[];
  /** The files of other projects, and the dangling links, where a fix that renames might have left a use behind. */
  readonly blockingUses: readonly string[];
  /** Set if the run wrote the baseline. */
  readonly baseline?: { readonly path: string; readonly count: number };
}

/** Lints each project that `paths` lie in, and saves the fixes. */
export function lintPaths(paths: readonly string[], workspace: Workspace, options: LintRunOptions): LintRun[] {
  const saved = new Set<string>();
  const runs = loadProjectsWithLot(paths, workspace).map((loaded, index) => {
    // By a link, an earlier project may have fixed a file of this one.
    const isStale = saved.size > 0 && loaded.project.files.some(({ path }) => saved.has(realPathOf(path)));
    const run = lintWithinRepository(
      isStale ? (loadProjectsWithLot(paths, workspace)[index] ?? loaded) : loaded,
      options,
    );
    if (run.changed.length === 0 || options.isDryRun) return run;
    options.beforeSaving?.();
    saveChangedFiles(run.changed);
    for (const { after } of run.changed) saved.add(realPathOf(after.path));
    return run;
  });
  return options.updatesBaseline ? runs.map(withBaselineUpdated) : runs;
}

/**
 * Lints `content` in the place of the file at `name`, and saves nothing, so a fix that needs another file is left out.
 * With no name it has the settings of the project around the current folder, and none of its definitions.
 */
export function lintUnsaved(name: string | undefined, content: DecodedText, options: LintRunOptions): LintRun {
  const path = spelledAsOnDisk(name ?? "stdin.lot");
  const workspace = new Workspace();
  workspace.setUnsaved(path, content);
  // A text that cannot be read ends the run, so that nothing takes it for the fixed text.
  const file = workspace.loadSourceFile(path);
  if (name !== undefined)
    return lintLoaded(loadProject([path], workspace), { ...options, mayChange: (each) => each === path });
  const root = projectRootAt(dirname(path));
  const settings = { ...loadSettings(root).settings, targets: {} };
  const project = buildProject([file], { root, extent: "fragment", settings });
  return lintLoaded({ project, requested: new Set([path]), isWhole: false, unreadable: [] }, options);
}

function lintWithinRepository(loaded: LoadedProject, options: LintRunOptions): LintRun {
  const links = new Map<string, string | undefined>();
  const mayChange = (file: string): boolean => {
    if (!links.has(file)) links.set(file, linkOutOfRepository(file));
    return links.get(file) === undefined;
  };
  const blockingUses = new Set<string>();
  const mayRename: FixOptions["mayRename"] = (request, edits) => {
    const uses = usesInOtherProjects(loaded.project, request, edits).map(({ cell }) => cell.file);
    const paths = [...uses, ...(loaded.gaps?.deadLinks ?? [])];
    for (const path of paths) blockingUses.add(path);
    return paths.length === 0;
  };
  const run = lintLoaded({ ...loaded, requested: filesToReportOn(loaded) }, { ...options, mayChange, mayRename });
  return {
    ...run,
    loaded,
    blockingUses: [...blockingUses],
    blockingLinks: [...new Set(links.values())].filter((link) => link !== undefined),
  };
}

/** A whole project brings its config and scenarios, whose encoding is checked. */
function filesToReportOn({ project, requested, isWhole }: LoadedProject): ReadonlySet<string> {
  return isWhole ? new Set([...requested, ...project.dataFiles.map(({ path }) => path)]) : requested;
}

/** Lints the files that were asked for. It saves nothing. */
export function lintLoaded(loaded: LoadedProject, options: LintRunOptions): LintRun {
  const { fixLevel, only, mayChange, mayRename, isRepeated } = options;
  const { requested: files, unreadable } = loaded;
  const isComplete = unreadable.length === 0;
  const project = projectToLint(loaded);
  if (isRepeated) checkRuleSettings(project.settings, RULES);
  const { diagnostics, changed, fixedCount } = fixLevel
    ? fixProject(project, { files, only, mayChange, mayRename, isUnsafeAllowed: fixLevel === "unsafe" && isComplete })
    : {
        diagnostics: lintProject(project, { files, only, rules: isRepeated ? CACHED_RULES : RULES }),
        changed: [],
        fixedCount: 0,
      };
  return {
    loaded,
    all: diagnostics,
    fresh: beyondBaseline(project, diagnostics),
    changed,
    fixedCount,
    blockingLinks: [],
    blockingUses: [],
  };
}

/** What seems to be missing may well be in a file that could not be read, and a rename could not reach that file. */
export function projectToLint({ project, unreadable }: LoadedProject): Project {
  return unreadable.length === 0 ? project : { ...project, extent: "fragment" };
}

function withBaselineUpdated(run: LintRun): LintRun {
  const { project, unreadable } = run.loaded;
  // A folder that only holds other projects needs no baseline.
  if (lacksLot(run.loaded)) return run;
  const [error] = unreadable;
  if (error) {
    throw new LotError("input", `The baseline stays as it is, since it would lack a file. ${error.message}`, error);
  }
  const baseline = updateBaseline(project, filesToReportOn(run.loaded), run.all);
  return { ...run, baseline, fresh: run.all.filter(({ rule }) => isOwnRule(rule)) };
}

/** The runs of one command line as one report. */
export function reportOfRuns(runs: readonly LintRun[]): Omit<Report, "toolVersion"> {
  const sumOf = (count: (run: LintRun) => number): number => runs.reduce((sum, run) => sum + count(run), 0);
  const sorted = runs.flatMap(({ fresh }) => fresh).sort(byPlace);
  return {
    // Several projects may share one AGENTS.md.
    diagnostics: sorted.filter((diagnostic, index) => {
      const earlier = sorted[index - 1];
      return !earlier || byPlace(earlier, diagnostic) !== 0 || earlier.message !== diagnostic.message;
    }),
    // AGENTS.md is checked along with a whole project, and counts as a file only where it was named.
    fileCount: sumOf(({ loaded }) => (loaded.isWhole ? loaded.project.files.length : loaded.requested.size)),
    unreadable: runs.flatMap(({ loaded }) => loaded.unreadable.filter(({ isRequested }) => isRequested)),
    baselinedCount: sumOf((run) => run.all.length - run.fresh.length),
    fixedCount: sumOf(({ fixedCount }) => fixedCount),
  };
}
