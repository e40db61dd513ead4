// Trusts no rule: a repair that would break syntax, lose a comment or set equal copies apart is refused.
import { LotError } from "../../base/errors.js";
import { groupBy } from "../../base/group-by.js";
import { encloses, lineAround, textAt } from "../../base/span.js";
import { withFiles } from "../../project/build-project.js";
import { editedFiles } from "../../project/cells.js";
import { copySetsOf } from "../../project/copies.js";
import type { CellEdit, Entry, Project, ProjectCell } from "../../project/project.js";
import { comparableSource } from "../../project/sent-source.js";
import { parseLot } from "../../syntax/parse.js";
import { commentsIn } from "../cell/comments.js";
import { examplesIn } from "../examples.js";
import type { Repair } from "./repair.js";

export interface Outcome {
  readonly project: Project;
  readonly applied: readonly Repair[];
  readonly refused: readonly Repair[];
}

/** `repairs` do not overlap. All are tried at once; only if that fails are the bad ones sought, by halving. */
export function applySoundly(
  project: Project,
  repairs: readonly Repair[],
  isAllowed: (repair: Repair) => boolean,
): Outcome {
  let result = project;
  let applied: readonly Repair[] = [];
  const refused: Repair[] = [];
  const attempt = (batch: readonly Repair[]): void => {
    const next = batch.every(isAllowed) && withRepairs(project, [...applied, ...batch]);
    if (next) [result, applied] = [next, [...applied, ...batch]];
    else if (batch.length === 1) refused.push(...batch);
    else for (const half of [batch.slice(0, batch.length >> 1), batch.slice(batch.length >> 1)]) attempt(half);
  };
  if (repairs.length > 0) attempt(repairs);
  return { project: result, applied, refused };
}

/** Undefined if the result is not sound. */
function withRepairs(project: Project, repairs: readonly Repair[]): Project | undefined {
  const next = withEdits(
    project,
    repairs.flatMap(({ edits }) => edits),
  );
  if (!next) return undefined;
  const newCells = new Map(project.cells.map((cell, index) => [cell, next.cells[index] ?? cell]));
  const isSound = [...newCells].every(
    ([before, after]) => before.text === after.text || (keepsSyntax(before, after) && keepsComments(before, after)),
  );
  return isSound && copySetsOf(project).every((set) => staysEqual(set, newCells)) ? next : undefined;
}

/** Undefined if the edits overlap, or would move the borders of a cell. */
function withEdits(project: Project, edits: readonly CellEdit[]): Project | undefined {
  try {
    return withFiles(project, editedFiles(edits));
  } catch (error) {
    if (error instanceof LotError || error instanceof RangeError) return undefined;
    throw error;
  }
}

/** The repair of one syntax error may bring the next to light, so what counts is that nothing sound breaks. */
function keepsSyntax(before: ProjectCell, after: ProjectCell): boolean {
  const [was, is] = [healthOf(before), healthOf(after)];
  // A fence that has just been tagged `lot` is one more example, with whatever errors it always had.
  return is.sound >= was.sound && (was.errors > 0 || is.errors === 0 || is.texts > was.texts);
}

function healthOf(cell: ProjectCell): { texts: number; sound: number; errors: number } {
  const texts =
    cell.source.kind === "markdown" ? examplesIn(cell).map(({ code }) => parseLot(code.text)) : [cell.parsed];
  return {
    texts: texts.length,
    sound: texts.flatMap(({ definitions }) => definitions).filter(({ kind }) => kind !== "broken").length,
    errors: texts.flatMap(({ errors }) => errors).length,
  };
}

function keepsComments(before: ProjectCell, after: ProjectCell): boolean {
  // On a line with a syntax error, such as a URL in curly quotes, what looks like a comment need not be one.
  const doubtful = before.parsed.errors.map(({ span }) => lineAround(before.text, span.start));
  const wordsOf = (comment: string): string => comment.replace(/\s+/g, " ").trim();
  const left = groupBy(commentsIn(after), (span) => wordsOf(textAt(after.text, span)));
  return commentsIn(before).every(
    (span) => left.get(wordsOf(textAt(before.text, span)))?.pop() ?? doubtful.some((line) => encloses(line, span)),
  );
}

function staysEqual(set: readonly Entry[], newCells: ReadonlyMap<ProjectCell, ProjectCell>): boolean {
  const now = set.map((entry) => newCells.get(entry.cell)?.entries[entry.cell.entries.indexOf(entry)]);
  if (now.every((entry, index) => entry?.source === set[index]?.source)) return true;
  return new Set(now.map((entry) => entry && comparableSource(entry.kind, entry.source))).size === 1;
}
