// Applies fixes to a project in memory, pass after pass, until none is left. It writes no file.
import type { Diagnostic } from "../../base/diagnostic.js";
import type { RenameRequest } from "../../base/rename-request.js";
import { changesTo } from "../../project/cells.js";
import { copySetsIn, type CopySet } from "../../project/copies.js";
import type { CellEdit, Project } from "../../project/project.js";
import type { FileChange } from "../../source/source-file.js";
import { copySetAt, onceForEqualCopies } from "../copies.js";
import { lintEveryCopy, type LintOptions } from "../lint-project.js";
import { applySoundly } from "./apply.js";
import { nonOverlapping, repairsOf, type Repair } from "./repair.js";

export interface FixOptions extends LintOptions {
  readonly isUnsafeAllowed?: boolean;
  /** A fix that would change a file or cell for which this is false is refused whole. */
  readonly mayChange?: (file: string, cell?: number) => boolean;
  /** So is a fix that renames, if this is false. */
  readonly mayRename?: (request: RenameRequest, edits: readonly CellEdit[]) => boolean;
}

export interface FixResult {
  readonly project: Project;
  /** The files whose text is new. A rename or an equal copy brings in files that were not asked for. */
  readonly changed: readonly FileChange[];
  readonly fixedCount: number;
  /** What is left in the files that were asked for. A fix that was tried and refused is no longer offered. */
  readonly diagnostics: readonly Diagnostic[];
}

/** Some rules report once a definition, and so need a pass for each place. Only a fix that never settles needs more. */
const MOST_PASSES = 250;

export function fixProject(original: Project, options: FixOptions = {}): FixResult {
  const { isUnsafeAllowed = false, mayChange = () => true, mayRename = () => true, files, only } = options;
  const refused = new Set<string>();
  const isWanted = (diagnostic: Diagnostic): boolean =>
    (diagnostic.fix?.safety === "safe" || isUnsafeAllowed) &&
    (only?.includes(diagnostic.rule) ?? true) &&
    !refused.has(identityOf(diagnostic));
  const isAllowed = ({ edits, diagnostics }: Repair): boolean =>
    edits.every(({ cell }) => mayChange(cell.file, cell.number)) &&
    (diagnostics[0]?.fix?.renames ?? []).every((request) => mayRename(request, edits));
  let project = original;
  let fixedCount = 0;
  // While some files are still changing, only those are linted. The last pass is over all, and finds nothing to fix.
  let busy: ReadonlySet<string> | undefined;
  for (let pass = 1; ; pass++) {
    const scope = withCopiesOf(project, files);
    const found = lintEveryCopy(project, { ...options, files: busy ?? scope.files }).filter(scope.covers);
    const repairs = pass > MOST_PASSES ? [] : repairsOf(project, found.filter(isWanted));
    if (repairs.length === 0 && !busy) {
      const left = found
        .filter(({ file }) => files?.has(file) ?? true)
        .map((each) => (refused.has(identityOf(each)) ? { ...each, fix: undefined } : each));
      const changed = changesTo(original, [...project.files, ...project.dataFiles]);
      return {
        project,
        changed,
        fixedCount: changed.length > 0 ? fixedCount : 0,
        diagnostics: onceForEqualCopies(project, left),
      };
    }
    const outcome = applySoundly(project, nonOverlapping(repairs), isAllowed);
    for (const diagnostic of outcome.refused.flatMap((repair) => repair.diagnostics))
      refused.add(identityOf(diagnostic));
    fixedCount += outcome.applied.flatMap(({ diagnostics }) =>
      diagnostics[0]?.fix?.renames ? onceForEqualCopies(project, diagnostics) : diagnostics.slice(0, 1),
    ).length;
    project = outcome.project;
    const touched = new Set(repairs.flatMap((repair) => repair.diagnostics.map(({ file }) => file)));
    busy = touched.size > 0 ? touched : undefined;
  }
}

/** Equal copies must get the same fixes, or a fix would set them apart. So a copy counts as asked for if another is. */
function withCopiesOf(
  project: Project,
  files: ReadonlySet<string> | undefined,
): { files?: ReadonlySet<string>; covers: (diagnostic: Diagnostic) => boolean } {
  if (!files) return { covers: () => true };
  const sets = copySetsIn(project, files);
  const asked = new Set<CopySet | undefined>(sets);
  return {
    files: new Set([...files, ...sets.flat().map(({ cell }) => cell.file)]),
    covers: (diagnostic) => files.has(diagnostic.file) || asked.has(copySetAt(project, diagnostic)),
  };
}

/** It has no line in it, since other fixes move lines. */
function identityOf({ file, cell, definition, rule, message, excerpt }: Diagnostic): string {
  return [file, cell, definition, rule, message, excerpt?.text].join("\0");
}
