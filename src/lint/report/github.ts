// Workflow commands, which GitHub Actions turns into annotations.
import type { Diagnostic } from "../../base/diagnostic.js";
import { printable } from "../../base/text.js";
import { displayPath } from "../../workspace/display-path.js";
import { fileRegionOf, renderDiagnosticPlace, type Report } from "./report.js";
import { renderTotals } from "./summary.js";

const COMMANDS = { error: "error", warning: "warning", info: "notice" } as const;

export function renderGithub(report: Report): string {
  return [...report.diagnostics.map(annotationOf), renderTotals(report)].join("\n");
}

function annotationOf(diagnostic: Diagnostic): string {
  const { line, endLine, column, endColumn } = fileRegionOf(diagnostic);
  // GitHub takes columns only for an annotation on one line.
  const columns = line === endLine ? { col: column, endColumn } : {};
  const properties = { file: displayPath(diagnostic.file), line, endLine, ...columns, title: diagnostic.rule };
  const written = Object.entries<string | number | undefined>(properties)
    .filter(([, value]) => value !== undefined)
    .map(([key, value]) => `${key}=${escaped(String(value), /[%\r\n:,]/g)}`);
  // GitHub shows only ten annotations of a level, and its log shows only their messages.
  const message = `${renderDiagnosticPlace(diagnostic)}: [${diagnostic.rule}] ${[diagnostic.message, diagnostic.help ?? []].flat().join(" ")}`;
  return `::${COMMANDS[diagnostic.severity]} ${written.join(",")}::${escaped(message, /[%\r\n]/g)}`;
}

function escaped(text: string, special: RegExp): string {
  return printable(text.replace(special, encodeURIComponent));
}
