// Runs the rules on one cell.
import type { Finding, LintRule } from "../../../rules/define-rule.js";
import { safeFix, type Severity } from "../../base/diagnostic.js";
import { errorMessage } from "../../base/errors.js";
import { itemAt, type Span } from "../../base/span.js";
import type { Project, ProjectCell } from "../../project/project.js";
import type { BrokenDefinition } from "../../syntax/tree/tree.js";
import { treeOf } from "../../syntax/tree/walk.js";
import { INTERNAL_ERROR, SYNTAX } from "../own-rules.js";
import type { ActiveRule } from "../rule-settings.js";

export interface RuleFinding extends Finding {
  readonly rule: string;
  readonly severity: Severity;
  /** For a finding in a Thing's clause, the roots whose children have it. */
  readonly roots?: readonly string[];
}

/** Its syntax errors, and what the rules find. */
export function checkCell(project: Project, cell: ProjectCell, active: readonly ActiveRule[]): RuleFinding[] {
  const { parsed } = cell;
  const definitions = parsed.definitions.flatMap((definition) => treeOf(definition) ?? []);
  const broken = parsed.definitions.filter((definition) => definition.kind === "broken");
  const findings = parsed.errors.map(({ span, message, help, edits }): RuleFinding => {
    return { rule: SYNTAX.id, severity: "error", span, message, help, fix: edits && safeFix(...edits) };
  });
  for (const { rule, options, chosenSeverity, defaultSeverity } of active) {
    const report = (finding: Finding): void => {
      const around = itemAt(broken, finding.span.start);
      if (around && !rule.isAboutFile && mayFollowFromError(around, rule, finding.span)) return;
      const severity = chosenSeverity ?? finding.severity ?? defaultSeverity;
      // A fix cannot see the bad line, which may need the same change.
      findings.push({ ...finding, rule: rule.id, severity, fix: around ? undefined : finding.fix });
    };
    try {
      rule.check({ cell, definitions, project, options, report });
    } catch (error) {
      findings.push(crashOf(rule.id, error));
    }
  }
  return findings;
}

function mayFollowFromError({ tree }: BrokenDefinition, { needsContext }: LintRule, { start }: Span): boolean {
  const holds = (span: Span): boolean => span.start <= start && start < span.end;
  return (
    !tree ||
    tree.unreadLines.some(({ span, owners, scope }) => holds(needsContext ? scope : span) || owners.some(holds))
  );
}

/** An error, because a run in which a rule did not look must not pass as clean. */
function crashOf(id: string, error: unknown): RuleFinding {
  return {
    rule: INTERNAL_ERROR.id,
    severity: "error",
    span: { start: 0, end: 0 },
    message: `The rule \`${id}\` hit a bug in lot, and did not finish here: ${errorMessage(error)}`,
    help: `Report it. To go on meanwhile, set "${id}": "off" under "rules" in lot.config.json.`,
  };
}
