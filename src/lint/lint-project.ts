// Lints a project: syntax errors, then the rules with the user's severities and suppressions. It touches no file.
import type { LintRule } from "../../rules/define-rule.js";
import { RULES } from "../../rules/index.js";
import type { Diagnostic, Fix, FixEdit } from "../base/diagnostic.js";
import { memoize } from "../base/memoize.js";
import { compareText } from "../base/text.js";
import type { CellEdit, Project } from "../project/project.js";
import { editsOfSureRename } from "../project/rename/rename.js";
import { onceForEqualCopies } from "./copies.js";
import { lintForEachTarget } from "./each-target.js";
import { checkRuleSettings, withRulesOn } from "./rule-settings.js";

export interface LintOptions {
  /** The absolute paths to report on. Rules see the whole project all the same. */
  readonly files?: ReadonlySet<string>;
  readonly rules?: readonly LintRule[];
  /** The ids of the only rules to run, which are switched on if they are off. Syntax errors are always reported. */
  readonly only?: readonly string[];
}

/** In the order of file, cell and place. An unknown rule or option in the settings is an error. */
export function lintProject(project: Project, options?: LintOptions): Diagnostic[] {
  return onceForEqualCopies(project, lintEveryCopy(project, options));
}

/** As `lintProject`, with a finding for each of several equal copies. */
export function lintEveryCopy(project: Project, { files, only, rules = RULES }: LintOptions = {}): Diagnostic[] {
  if (rules === RULES) checkRuleSettings(project.settings, rules);
  const chosen = rules.filter(({ id }) => only?.includes(id) ?? true);
  return lintForEachTarget(only ? withRulesOn(project, chosen) : project, chosen, (file) => files?.has(file) ?? true)
    .map((diagnostic) =>
      diagnostic.fix?.renames ? { ...diagnostic, fix: plannedFix(project, diagnostic.fix) } : diagnostic,
    )
    .sort(byPlace);
}

/** Renames are planned on the whole project, since a use may be in the files of any target. */
function plannedFix(project: Project, { safety, renames = [] }: Fix): Fix | undefined {
  for (const request of renames) {
    const edits = editsOfSureRename(project, request);
    if (edits) return { safety, edits: placedEditsOf(edits), renames: [request] };
  }
  return undefined;
}

const placedEditsOf = memoize((edits: readonly CellEdit[]): FixEdit[] =>
  edits.map(({ cell, span, text }) => ({ span, text, place: { file: cell.file, cell: cell.number } })),
);

export function byPlace(a: Diagnostic, b: Diagnostic): number {
  return (
    compareText(a.file, b.file) ||
    (a.cell ?? 0) - (b.cell ?? 0) ||
    a.line - b.line ||
    a.column - b.column ||
    compareText(a.rule, b.rule)
  );
}
