// The findings of `lot lint`, and whatever kept it from reading a file, as the protocol's diagnostics.
import { join, resolve } from "node:path";
import { pathToFileURL } from "node:url";
import {
  DiagnosticSeverity,
  Range,
  type Diagnostic as LspDiagnostic,
  type Location,
  type PublishDiagnosticsParams,
} from "vscode-languageserver";
import type { Diagnostic } from "../base/diagnostic.js";
import { LotError } from "../base/errors.js";
import { groupBy } from "../base/group-by.js";
import { memoize } from "../base/memoize.js";
import { maskSecrets } from "../base/secrets.js";
import { lineStartsOf } from "../base/span.js";
import { beyondBaseline } from "../lint/baseline.js";
import { CACHED_RULES } from "../lint/cached-rules.js";
import { lintProject } from "../lint/lint-project.js";
import { projectToLint } from "../lint/run-lint.js";
import type { Project, ProjectCell } from "../project/project.js";
import { BASELINE_FILE } from "../workspace/config.js";
import { isFile } from "../workspace/folders.js";
import type { LoadedProject } from "../workspace/load-project.js";
import type { Session } from "./session.js";

export interface PlacedDiagnostic {
  readonly uri: string;
  readonly diagnostic: LspDiagnostic;
}

/** For each document that has any, and for each open one. */
export function diagnosticsOf(session: Session): PublishDiagnosticsParams[] {
  const placed = session.projects.reload().flatMap((loaded) => {
    const { findings, baselineError } = findingsOf(loaded);
    const baseline = join(loaded.project.root, BASELINE_FILE);
    return [
      ...loaded.unreadable.flatMap((error) => placeError(session, error.path, "unreadable-file", error)),
      ...(baselineError ? placeError(session, baseline, "unreadable-file", baselineError) : []),
      ...findings.map((finding) => placeFinding(session, loaded.project, finding)),
    ];
  });
  for (const [path, error] of session.projects.configErrors)
    placed.push(...placeError(session, path, "invalid-config", error));

  const byUri = groupBy(placed, ({ uri }) => uri);
  const versions = new Map(session.documents.all.map(({ uri, version }) => [uri, version]));
  return Array.from(new Set([...versions.keys(), ...byUri.keys()]), (uri) => {
    // Several projects may share one AGENTS.md.
    const distinct = new Map(byUri.get(uri)?.map(({ diagnostic }) => [JSON.stringify(diagnostic), diagnostic]));
    return { uri, version: versions.get(uri), diagnostics: [...distinct.values()] };
  });
}

const allFindingsOf = memoize((loaded: LoadedProject) =>
  lintProject(projectToLint(loaded), { files: loaded.requested, rules: CACHED_RULES }),
);

/** Those beyond the baseline; all of them if that cannot be read. */
export function findingsOf(loaded: LoadedProject): { findings: readonly Diagnostic[]; baselineError?: LotError } {
  const all = allFindingsOf(loaded);
  try {
    return { findings: beyondBaseline(loaded.project, all) };
  } catch (error) {
    if (!(error instanceof LotError)) throw error;
    return { findings: all, baselineError: error };
  }
}

const SEVERITIES = {
  error: DiagnosticSeverity.Error,
  warning: DiagnosticSeverity.Warning,
  info: DiagnosticSeverity.Information,
};

export function placeFinding(session: Session, project: Project, finding: Diagnostic): PlacedDiagnostic {
  const { rule, severity, message, help } = finding;
  const { uri, range } = locationOfFinding(session, project, finding);
  const text = help === undefined ? message : `${message} ${help}`;
  return { uri, diagnostic: { range, severity: SEVERITIES[severity], source: "lot", code: rule, message: text } };
}

const cellsByFile = memoize((project: Project) => groupBy(project.cells, ({ file }) => file));

const lineStartsIn = memoize((cell: ProjectCell) => lineStartsOf(cell.text));

function locationOfFinding(session: Session, project: Project, finding: Diagnostic): Location {
  const { file, line, column, endLine, endColumn } = finding;
  const cell = cellsByFile(project).get(file)?.[(finding.cell ?? 1) - 1];
  // AGENTS.md is linted without being one of the project's files.
  if (!cell)
    return { uri: uriOf(session, file), range: Range.create(line - 1, column - 1, endLine - 1, endColumn - 1) };
  const offsetOf = (row: number, place: number): number => (lineStartsIn(cell)[row - 1] ?? 0) + place - 1;
  return session.locationOf({ cell, span: { start: offsetOf(line, column), end: offsetOf(endLine, endColumn) } });
}

/** One for each line of its message: at the place that the line starts with, if any, or else at the top of `path`. */
function placeError(session: Session, path: string, code: string, { message, hint }: LotError): PlacedDiagnostic[] {
  return message.split("\n").map((line) => {
    const [lead = "", name = "", row = 1, column = 1] = /^(.+?):(\d+)(?::(\d+))?(: | )/.exec(line) ?? [];
    const named = resolve(name);
    const isPlaced = named === path || isFile(named);
    const start = { line: isPlaced ? Number(row) - 1 : 0, character: isPlaced ? Number(column) - 1 : 0 };
    const text = isPlaced && lead.endsWith(": ") ? line.slice(lead.length) : line;
    const diagnostic = {
      range: { start, end: { line: start.line, character: start.character + 1 } },
      severity: DiagnosticSeverity.Error,
      source: "lot",
      code,
      message: maskSecrets(hint === undefined ? text : `${text} ${hint}`),
    };
    return { uri: uriOf(session, isPlaced ? named : path), diagnostic };
  });
}

function uriOf({ documents }: Session, path: string): string {
  return documents.at({ path })?.document.uri ?? pathToFileURL(path).href;
}
