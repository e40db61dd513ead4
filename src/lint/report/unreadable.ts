import type { Diagnostic } from "../../base/diagnostic.js";
import type { Report } from "./report.js";

/** A CI service shows only findings, and would take a file that was never linted for a clean one. */
export function withUnreadableAsFindings(report: Report): Report {
  const place = { line: 1, column: 1, endLine: 1, endColumn: 1, fileLine: 1 };
  const findings = (report.unreadable ?? []).map(({ path, message, hint }): Diagnostic => ({
    file: path,
    ...place,
    rule: "unreadable-file",
    severity: "error",
    message,
    help: hint,
  }));
  return { ...report, diagnostics: [...findings, ...report.diagnostics], unreadable: [] };
}
