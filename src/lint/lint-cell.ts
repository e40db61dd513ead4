// Runs the rules on one cell, and turns what they find into diagnostics.
import type { Finding } from "../../rules/define-rule.js";
import { safeFix, type Diagnostic, type Severity } from "../base/diagnostic.js";
import { errorMessage } from "../base/errors.js";
import { keyOf } from "../base/kinds.js";
import { itemAt } from "../base/span.js";
import type { Project, ProjectCell } from "../project/project.js";
import { diagnosticAt, positionIn } from "../source/diagnostic-at.js";
import { INTERNAL_ERROR, SYNTAX } from "./own-rules.js";
import type { ActiveRule } from "./rule-settings.js";
import { mostSevere } from "./severity.js";
import { isSuppressed } from "./suppressions.js";

type RatedFinding = Finding & { readonly severity: Severity };

export function lintCell(project: Project, cell: ProjectCell, active: readonly ActiveRule[]): Diagnostic[] {
  const { parsed } = cell;
  const definitions = parsed.definitions.filter((definition) => definition.kind !== "broken");
  const broken = parsed.definitions.filter((definition) => definition.kind === "broken");
  const diagnostics = parsed.errors.map(({ span, message, help, edits }) =>
    placed(cell, SYNTAX.id, { span, message, help, severity: "error", fix: edits && safeFix(...edits) }),
  );
  // A project has thousands of cells, and most rules find nothing in most: a quiet rule must cost next to nothing.
  const findings: Finding[] = [];
  const report = (finding: Finding): void => void findings.push(finding);
  const context = { cell, definitions, project, options: {}, report };
  for (const each of active) {
    const { rule, options } = each;
    context.options = options;
    try {
      rule.check(context);
    } catch (error) {
      diagnostics.push(crashOf(cell, rule.id, error));
    }
    if (findings.length === 0) continue;
    const inSoundText = findings.splice(0).filter(({ span }) => !itemAt(broken, span.start));
    for (const finding of oneForEachLine(cell, each, inSoundText)) diagnostics.push(placed(cell, rule.id, finding));
  }
  return diagnostics;
}

function oneForEachLine(cell: ProjectCell, active: ActiveRule, findings: readonly Finding[]): Iterable<RatedFinding> {
  const byLine = new Map<number, RatedFinding>();
  for (const finding of findings) {
    const { line } = positionIn(cell, finding.span.start);
    if (isSuppressed(cell, active.rule.id, line)) continue;
    const rated = { ...finding, severity: active.chosenSeverity ?? finding.severity ?? active.defaultSeverity };
    byLine.set(line, mostSevere(byLine.get(line) ?? rated, rated));
  }
  return byLine.values();
}

function placed(cell: ProjectCell, rule: string, { span, severity, message, help, fix }: RatedFinding): Diagnostic {
  const entry = itemAt(cell.entries, span.start);
  return diagnosticAt(cell, span, { rule, severity, message, help, fix, definition: entry && keyOf(entry) });
}

/** An error, because a run in which a rule did not look must not pass as clean. */
function crashOf(cell: ProjectCell, id: string, error: unknown): Diagnostic {
  return diagnosticAt(
    cell,
    { start: 0, end: 0 },
    {
      rule: INTERNAL_ERROR.id,
      severity: "error",
      message: `The rule \`${id}\` hit a bug in lot, and did not finish here: ${errorMessage(error)}`,
      help: `Report it. To go on meanwhile, set "${id}": "off" under "rules" in lot.config.json.`,
    },
  );
}
