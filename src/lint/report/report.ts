// What every report format needs.
import type { Diagnostic } from "../../base/diagnostic.js";
import { maskSecrets } from "../../base/secrets.js";
import { fileKindOf } from "../../source/parse-file.js";
import { displayPath } from "../../workspace/display-path.js";

export interface Report {
  readonly diagnostics: readonly Diagnostic[];
  readonly fileCount: number;
  /** The files that were asked for and could not be read. They are not in `fileCount`. */
  readonly unreadable?: readonly { readonly path: string; readonly message: string; readonly hint?: string }[];
  /** The findings that were left out because they lie within a baseline. */
  readonly baselinedCount?: number;
  readonly fixedCount?: number;
  /** Whether warnings and infos were left out. */
  readonly isErrorsOnly?: boolean;
  /** Whether pretty output shows every finding, however many there are. */
  readonly showsAll?: boolean;
  readonly toolVersion?: string;
}

/** A range of the file itself. In a `.lotnb` it has no columns, since the line holds the whole cell as JSON. */
export interface FileRegion {
  readonly line: number;
  readonly endLine: number;
  readonly column?: number;
  readonly endColumn?: number;
}

/** No message should quote a secret. This holds even if one does, as where a topic is a URL with a password. */
export function forShowing(diagnostic: Diagnostic): Diagnostic {
  const { message, help } = diagnostic;
  return { ...diagnostic, message: maskSecrets(message), help: help && maskSecrets(help) };
}

export function fileRegionOf(diagnostic: Diagnostic): FileRegion {
  const { fileLine, line, endLine, column, endColumn } = diagnostic;
  if (isInJsonCell(diagnostic)) return { line: fileLine, endLine: fileLine };
  return { line: fileLine, endLine: fileLine + endLine - line, column, endColumn };
}

/** `lines/filler.lot:14:17`, which terminals link, or `depot.lotnb, cell 3, line 6:26`. */
export function renderDiagnosticPlace(diagnostic: Diagnostic): string {
  const { file, cell = 1, line, fileLine, column } = diagnostic;
  const within = isInJsonCell(diagnostic) ? `, cell ${cell}, line ${line}` : `:${fileLine}`;
  return `${displayPath(file)}${within}:${column}`;
}

/** The line that a reader looks for: of the cell in a `.lotnb`, else of the file. */
export function shownLineOf(diagnostic: Diagnostic): number {
  return isInJsonCell(diagnostic) ? diagnostic.line : diagnostic.fileLine;
}

/** Message and help as one text, led by the cell and line where the format's own place cannot hold them. */
export function fullMessageOf(diagnostic: Diagnostic): string {
  const { cell = 1, line, message, help } = diagnostic;
  const lead = isInJsonCell(diagnostic) ? `Cell ${cell}, line ${line}: ` : "";
  return `${lead}${message}${help === undefined ? "" : ` ${help}`}`;
}

function isInJsonCell({ file, cell }: Diagnostic): boolean {
  return cell !== undefined && fileKindOf(file) !== "markdown-notebook";
}
