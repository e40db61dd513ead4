import type { Diagnostic } from "../../base/diagnostic.js";
import { groupBy } from "../../base/group-by.js";
import { memoize } from "../../base/memoize.js";
import type { RenameRequest } from "../../base/rename-request.js";
import type { Span } from "../../base/span.js";
import { cellsOf } from "../../project/cells.js";
import type { CellEdit, Project, ProjectCell } from "../../project/project.js";
import { mayInterfere } from "../../project/rename/rename.js";
import { copySetAt } from "../copies.js";
import { byPlace } from "../lint-project.js";

/** Edits that apply together or not at all: the fix of one finding, of the same finding in each equal copy, or of all that ask for one rename. */
export interface Repair {
  readonly diagnostics: readonly Diagnostic[];
  readonly edits: readonly CellEdit[];
}

export function repairsOf(project: Project, diagnostics: readonly Diagnostic[]): Repair[] {
  const fixable = diagnostics.filter(({ fix }) => fix);
  const renaming = groupBy(
    fixable.filter(({ fix }) => fix?.renames),
    ({ fix }) => fix?.edits,
  );
  const alike = groupBy(
    fixable.filter(({ fix }) => !fix?.renames),
    (diagnostic) => copySetAt(project, diagnostic) ?? diagnostic,
  );
  // In the order of the text, so that which of two overlapping fixes wins does not depend on there being a copy.
  const ordered = [...[...alike.values()].flatMap(twinsAmong), ...renaming.values()].sort(([a], [b]) =>
    a && b ? byPlace(a, b) : 0,
  );
  return ordered.flatMap((twins): Repair[] => {
    // Each of them carries the whole of a rename.
    const edits = (twins[0]?.fix?.renames ? twins.slice(0, 1) : twins).flatMap((diagnostic) =>
      editsOf(project, diagnostic),
    );
    return edits.length > 0 && edits.every((edit) => edit !== undefined) ? [{ diagnostics: twins, edits }] : [];
  });
}

/** Pairs the nth finding of a rule in one copy with its nth in each other copy. */
function twinsAmong(diagnostics: readonly Diagnostic[]): Diagnostic[][] {
  if (diagnostics.length === 1) return [[...diagnostics]];
  const numbered = [...groupBy(diagnostics, ({ rule, file }) => `${rule} ${file}`).values()].flatMap((run) =>
    run.map((diagnostic, index) => ({ diagnostic, key: `${diagnostic.rule} ${index}` })),
  );
  return [...groupBy(numbered, ({ key }) => key).values()].map((twins) => twins.map(({ diagnostic }) => diagnostic));
}

/** Undefined for an edit outside the project's own files, as in its AGENTS.md. */
function editsOf(project: Project, diagnostic: Diagnostic): (CellEdit | undefined)[] {
  return (diagnostic.fix?.edits ?? []).map(({ place = diagnostic, span, text }) => {
    const cell = cellsByFile(project).get(place.file)?.[(place.cell ?? 1) - 1];
    return cell && { cell, span, text: withLineEndsOf(cell, text) };
  });
}

const cellsByFile = memoize((project: Project) =>
  groupBy([...project.cells, ...project.dataFiles.flatMap(cellsOf)], ({ file }) => file),
);

function withLineEndsOf(cell: ProjectCell, text: string): string {
  return text.includes("\n") && /^[^\n]*\r\n/.test(cell.text) ? text.replace(/\r?\n/g, "\r\n") : text;
}

/** Those that touch nothing of an earlier one. The others wait for the next pass, which finds them anew. */
export function nonOverlapping(repairs: readonly Repair[]): Repair[] {
  const taken = new Map<ProjectCell, Uint8Array>();
  // The place just after a span counts as part of it, so that two edits which meet, or two insertions, never share a pass.
  const marksOf = (cell: ProjectCell, { start, end }: Span): Uint8Array => {
    const marks = taken.get(cell) ?? new Uint8Array(cell.text.length + 1);
    taken.set(cell, marks);
    return marks.subarray(start, end + 1);
  };
  const renames: RenameRequest[] = [];
  return repairs.filter(({ edits, diagnostics }) => {
    const own = diagnostics[0]?.fix?.renames ?? [];
    if (own.some((request) => renames.some((earlier) => mayInterfere(earlier, request)))) return false;
    if (edits.some(({ cell, span }) => marksOf(cell, span).includes(1))) return false;
    for (const { cell, span } of edits) marksOf(cell, span).fill(1);
    renames.push(...own);
    return true;
  });
}
