import { maskSecrets } from "../../base/secrets.js";
import { renderJson } from "../../base/text.js";
import { displayPath } from "../../workspace/display-path.js";
import { countBySeverity } from "../severity.js";
import type { Report } from "./report.js";
import { countUnchecked } from "./summary.js";

export function renderJsonReport(report: Report): string {
  const { diagnostics, fileCount, unreadable = [] } = report;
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
    unreadable:
      unreadable.length === 0
        ? undefined
        : unreadable.map(({ path, message, hint }) => ({
            file: displayPath(path),
            message: maskSecrets(message),
            hint,
          })),
    summary: { files: fileCount, errors: error, warnings: warning, infos: info, unchecked: countUnchecked(report) },
  };
  return renderJson(document);
}
