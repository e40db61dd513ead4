// Lints a project: syntax errors, then the rules with the user's severities and suppressions. It touches no file.
import type { LintRule } from "../../rules/define-rule.js";
import { RULES } from "../../rules/index.js";
import type { Diagnostic } from "../base/diagnostic.js";
import { compareText } from "../base/text.js";
import type { Project } from "../project/project.js";
import { onceForEqualCopies } from "./copies.js";
import { lintForEachTarget } from "./each-target.js";
import { checkRuleSettings } from "./rule-settings.js";

export interface LintOptions {
  /** The absolute paths to report on. Rules see the whole project all the same. */
  readonly files?: ReadonlySet<string>;
  readonly rules?: readonly LintRule[];
}

/** In the order of file, cell and place. An unknown rule or option in the settings is an error. */
export function lintProject(project: Project, options?: LintOptions): Diagnostic[] {
  return onceForEqualCopies(project, lintEveryCopy(project, options));
}

/** As `lintProject`, with a finding for each of several equal copies. */
export function lintEveryCopy(project: Project, { files, rules = RULES }: LintOptions = {}): Diagnostic[] {
  if (rules === RULES) checkRuleSettings(project.settings, rules);
  return lintForEachTarget(project, rules, (file) => files?.has(file) ?? true).sort(byPlace);
}

export function byPlace(a: Diagnostic, b: Diagnostic): number {
  return (
    compareText(a.file, b.file) ||
    (a.cell ?? 0) - (b.cell ?? 0) ||
    a.line - b.line ||
    a.column - b.column ||
    compareText(a.rule, b.rule)
  );
}
