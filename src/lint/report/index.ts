// A report format is a function from findings to text.
import type { ChalkInstance } from "chalk";
import { renderGithub } from "./github.js";
import { renderGitlab } from "./gitlab.js";
import { renderJsonReport } from "./json.js";
import { renderJunitReport } from "./junit.js";
import { renderPretty } from "./pretty.js";
import { forShowing, type Report } from "./report.js";
import { renderSarif } from "./sarif.js";
import { withUnreadableAsFindings } from "./unreadable.js";

export type { Report } from "./report.js";

/** The first is the default. */
export const REPORT_FORMATS = ["pretty", "json", "sarif", "github", "gitlab", "junit"] as const;

export type ReportFormat = (typeof REPORT_FORMATS)[number];

const RENDERERS: Readonly<Record<ReportFormat, (report: Report, style: ChalkInstance) => string>> = {
  pretty: renderPretty,
  json: renderJsonReport,
  sarif: renderSarif,
  github: renderGithub,
  gitlab: renderGitlab,
  junit: renderJunitReport,
};

export function renderReport(format: ReportFormat, report: Report, style: ChalkInstance): string {
  const whole = format === "pretty" || format === "json" ? report : withUnreadableAsFindings(report);
  return RENDERERS[format]({ ...whole, diagnostics: whole.diagnostics.map(forShowing) }, style);
}
