// The two answers to one finding: its fix, and a comment that silences it. Both pass the checks of `lot lint --fix`.
import type { Diagnostic } from "../../base/diagnostic.js";
import { insert } from "../../base/edit.js";
import { lineStartsOf } from "../../base/span.js";
import type { CellEdit, Project, ProjectCell } from "../../project/project.js";
import { lineEndOf } from "../../source/line-ends.js";
import { isSuppressed } from "../cell/suppressions.js";
import { copySetAt } from "../copies.js";
import { byPlace, lintEveryCopy } from "../lint-project.js";
import { isOwnRule } from "../own-rules.js";
import { applySoundly } from "./apply.js";
import { repairsOf } from "./repair.js";

/** The edits of a finding's fix, in each equal copy of its definition too. Undefined if it has none that is sound. */
export function editsOfFix(project: Project, diagnostic: Diagnostic): readonly CellEdit[] | undefined {
  // What seems to be missing may be in a file that is not part of a fragment.
  if (!diagnostic.fix || (diagnostic.fix.safety === "unsafe" && project.extent === "fragment")) return undefined;
  const copies = copySetAt(project, diagnostic);
  const files = copies && new Set(copies.map(({ cell }) => cell.file));
  const findings = files ? lintEveryCopy(project, { files }) : [diagnostic];
  const own = repairsOf(project, findings).filter(({ diagnostics }) =>
    diagnostics.some((each) => byPlace(each, diagnostic) === 0),
  );
  return applySoundly(project, own.slice(0, 1), () => true).applied[0]?.edits;
}

const COMMENT_MARKERS: Partial<Record<ProjectCell["language"], string>> = { lot: "--", python: "#" };

/** Undefined where no comment can silence it, as inside a string of several lines. */
export function editOfSuppression(
  project: Project,
  cell: ProjectCell,
  { rule, line }: Diagnostic,
): CellEdit | undefined {
  const [marker, start] = [COMMENT_MARKERS[cell.language], lineStartsOf(cell.text)[line - 1]];
  if (marker === undefined || start === undefined || isOwnRule(rule)) return undefined;
  const indent = /^[ \t]*/.exec(cell.text.slice(start))?.[0] ?? "";
  const edit = { cell, ...insert(start, `${indent}${marker} lot-disable-next-line ${rule}${lineEndOf(cell.text)}`) };
  const outcome = applySoundly(project, [{ diagnostics: [], edits: [edit] }], () => true);
  const after = outcome.project.cells[project.cells.indexOf(cell)];
  return outcome.applied.length > 0 && after && isSuppressed(after, rule, line + 1) ? edit : undefined;
}
