// Turns what the rules find in a cell, and in the children of its Things, into diagnostics.
import type { Diagnostic } from "../../base/diagnostic.js";
import { keyOf } from "../../base/kinds.js";
import { itemAt } from "../../base/span.js";
import type { Project, ProjectCell } from "../../project/project.js";
import { diagnosticAt, positionIn } from "../../source/diagnostic-at.js";
import { checkCell, type RuleFinding } from "./check-cell.js";
import { checkChildren } from "./check-children.js";
import { isOwnRule } from "../own-rules.js";
import type { ActiveRule } from "../rule-settings.js";
import { mostSevere } from "../severity.js";
import { isSuppressed } from "./suppressions.js";

export function lintCell(project: Project, cell: ProjectCell, active: readonly ActiveRule[]): Diagnostic[] {
  const inThings = cell.entries.flatMap((entry) =>
    entry.kind === "thing" ? checkChildren(project, entry, active) : [],
  );
  const kept = new Map<unknown, RuleFinding>();
  for (const finding of [...checkCell(project, cell, active), ...inThings]) {
    const { line } = positionIn(cell, finding.span.start);
    const isOwn = isOwnRule(finding.rule);
    if (!isOwn && isSuppressed(cell, finding.rule, line)) continue;
    // Of one rule's findings on a line, the first of the most severe stands for all.
    const key = isOwn ? finding : `${finding.rule} ${line}`;
    kept.set(key, mostSevere(kept.get(key) ?? finding, finding));
  }
  return Array.from(kept.values(), ({ span, ...details }) => {
    const entry = itemAt(cell.entries, span.start);
    return diagnosticAt(cell, span, { ...details, definition: entry && keyOf(entry) });
  });
}
