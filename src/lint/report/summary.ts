import unchecked from "../../../rules/project/unchecked.js";
import { counted, listed } from "../../base/text.js";
import { countBySeverity, SEVERITIES } from "../severity.js";
import type { Report } from "./report.js";

/** `1 error and 2 warnings in 12 files.` */
export function renderTotals(report: Report): string {
  const { diagnostics, fileCount, fixedCount = 0, baselinedCount = 0, unreadable = [] } = report;
  const none = report.isErrorsOnly ? "No errors" : "No findings";
  const counts = countBySeverity(diagnostics);
  const parts = SEVERITIES.filter((severity) => counts[severity] > 0).map((each) => counted(counts[each], each));
  const fixed = fixedCount > 0 ? `Fixed ${counted(fixedCount, "finding")}. ` : "";
  const baselined = baselinedCount > 0 ? `, apart from ${counted(baselinedCount, "finding")} in the baseline` : "";
  const unread = unreadable.length > 0 ? ` ${counted(unreadable.length, "file")} could not be read.` : "";
  const count = countUnchecked(report);
  const partly = count > 0 ? ` ${counted(count, "definition is", "definitions are")} partly unchecked.` : "";
  return `${fixed}${listed(parts) || none} in ${counted(fileCount, "file")}${baselined}.${partly}${unread}`;
}

/** How many definitions lint understood only in part. */
export function countUnchecked({ diagnostics }: Report): number {
  return diagnostics.filter(({ rule }) => rule === unchecked.id).length;
}
