import { displayPath } from "../../base/paths.js";
import { countBySeverity } from "../severity.js";
import type { Report } from "./report.js";

export function renderJson({ diagnostics, fileCount }: Report): string {
  const { error, warning, info } = countBySeverity(diagnostics);
  const document = {
    diagnostics: diagnostics.map((each) => ({
      file: displayPath(each.file),
      cell: each.cell,
      line: each.line,
      column: each.column,
      endLine: each.endLine,
      endColumn: each.endColumn,
      rule: each.rule,
      severity: each.severity,
      message: each.message,
      help: each.help,
      fix: each.fix?.safety,
    })),
    summary: { files: fileCount, errors: error, warnings: warning, infos: info },
  };
  return JSON.stringify(document, undefined, 2);
}
