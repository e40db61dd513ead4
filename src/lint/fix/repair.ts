import type { Diagnostic } from "../../base/diagnostic.js";
import type { Edit } from "../../base/edit.js";
import { groupBy } from "../../base/group-by.js";
import { memoize } from "../../base/memoize.js";
import type { Span } from "../../base/span.js";
import type { Project, ProjectCell } from "../../project/project.js";
import { copySetAt } from "../copies.js";
import { byPlace } from "../lint-project.js";

/** Edits that apply together or not at all: the fix of one finding, or of the same finding in each equal copy. */
export interface Repair {
  readonly diagnostics: readonly Diagnostic[];
  readonly edits: readonly CellEdit[];
}

export interface CellEdit extends Edit {
  readonly cell: ProjectCell;
}

export function repairsOf(project: Project, diagnostics: readonly Diagnostic[]): Repair[] {
  const fixable = diagnostics.filter(({ fix }) => fix);
  const alike = groupBy(fixable, (diagnostic) => copySetAt(project, diagnostic) ?? diagnostic);
  // In the order of the text, so that which of two overlapping fixes wins does not depend on there being a copy.
  const ordered = [...alike.values()].flatMap(twinsAmong).sort(([a], [b]) => (a && b ? byPlace(a, b) : 0));
  return ordered.flatMap((twins): Repair[] => {
    const edits = twins.flatMap((diagnostic) => editsOf(project, diagnostic));
    if (edits.length === 0 || !edits.every((edit) => edit !== undefined)) return [];
    // The finding in each copy may carry the whole of one rename.
    const keyOf = ({ cell, span, text }: CellEdit): string =>
      [cell.file, cell.number, span.start, span.end, text].join();
    return [{ diagnostics: twins, edits: [...new Map(edits.map((edit) => [keyOf(edit), edit])).values()] }];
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

const cellsByFile = memoize((project: Project) => groupBy(project.cells, ({ file }) => file));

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
  return repairs.filter(({ edits }) => {
    if (edits.some(({ cell, span }) => marksOf(cell, span).includes(1))) return false;
    for (const { cell, span } of edits) marksOf(cell, span).fill(1);
    return true;
  });
}
