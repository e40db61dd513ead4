// The ids under which the linter reports for itself. No config, comment or baseline silences them.
import type { LintRule } from "../../rules/define-rule.js";
import { RULES } from "../../rules/index.js";

/** What there is to say of any id that a finding may carry. */
export type RuleFacts = Pick<LintRule, "id" | "severity" | "summary" | "why" | "fix"> &
  Partial<Pick<LintRule, "options" | "examples">>;

export const SYNTAX: RuleFacts = {
  id: "syntax",
  severity: "error",
  summary: "The text is not valid LoT.",
  why: "The broker refuses it. The other lines of the definition are still checked, and its name and topics still count. If your broker knows syntax that lot does not, `--no-lint` compiles and deploys the definition as it is written.",
  fix: "safe",
};

export const INTERNAL_ERROR: RuleFacts = {
  id: "internal-error",
  severity: "error",
  summary: "A rule hit a bug in lot, and did not finish a file.",
  why: "The other rules have run, but the file is not fully checked, so the run fails. Turn the named rule off until the bug is fixed.",
};

export const OWN_RULES: readonly RuleFacts[] = [SYNTAX, INTERNAL_ERROR];

export function isOwnRule(id: string): boolean {
  return OWN_RULES.some((rule) => rule.id === id);
}

/** One of these, or a lint rule. */
export function ruleNamed(id: string): RuleFacts | undefined {
  return RULES_BY_ID.get(id);
}

const RULES_BY_ID = new Map([...OWN_RULES, ...RULES].map((rule) => [rule.id, rule]));
