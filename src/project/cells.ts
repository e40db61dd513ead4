// Parses the cells of a file. What a cell says does not depend on its project, so each file is parsed once.
import { applyEdits } from "../base/edit.js";
import { groupBy } from "../base/group-by.js";
import { memoize } from "../base/memoize.js";
import { lineAround } from "../base/span.js";
import type { ThingChild } from "../language/things/child.js";
import type { Expansion } from "../language/things/expand.js";
import { withCellTexts } from "../source/rewrite.js";
import type { Cell, FileChange, SourceFile } from "../source/source-file.js";
import { parseLot } from "../syntax/parse.js";
import type { ParsedText } from "../syntax/tree/tree.js";
import type { CellEdit, Entry, Project, ProjectCell } from "./project.js";
import { scriptOf } from "./script.js";
import { sentSourceOf } from "./sent-source.js";

export const cellsOf = memoize((source: SourceFile): readonly ProjectCell[] =>
  source.cells.map((cell) => projectCellOf(source, cell, cell.language === "lot" ? parseLot(cell.text) : NOT_LOT)),
);

/** A child is made anew whenever a Thing that it comes from is parsed anew, so its holder never changes. */
const cellsOfChildren = new WeakMap<ThingChild, ProjectCell>();

/** `holder` is the Thing that has the child's clause. */
export function cellOfChild(child: ThingChild, holder: Entry, expansion: Expansion): ProjectCell {
  const known = cellsOfChildren.get(child);
  if (known) return known;
  const { cell } = holder;
  const madeFrom = { cell, spanOf: child.spanInClause };
  const made = projectCellOf(
    cell.source,
    { ...cell, text: child.text, madeFrom, expanded: { child, holder, expansion } },
    child.parsed,
  );
  cellsOfChildren.set(child, made);
  return made;
}

const NOT_LOT: ParsedText = { definitions: [], errors: [], comments: [] };

function projectCellOf(
  source: SourceFile,
  plain: Cell & Pick<ProjectCell, "expanded">,
  parsed: ParsedText,
): ProjectCell {
  const entries: Entry[] = [];
  const cell = { ...plain, source, parsed, entries };
  for (const definition of parsed.definitions) {
    const kind = definition.kind === "broken" ? definition.declared : definition.kind;
    const { name, span, header } = definition;
    if (kind === undefined || name === undefined) continue;
    const sent = sentSourceOf(cell.text, span, parsed.comments);
    entries.push({ kind, name: name.text, cell, span, header, definition, source: sent });
  }
  const script = cell.language === "python" ? scriptOf(cell) : undefined;
  if (script?.name !== undefined) {
    const [span, header] = [{ start: 0, end: cell.text.length }, script.header ?? lineAround(cell.text, 0)];
    entries.push({ kind: "python", name: script.name, cell, span, header, source: script.source });
  }
  return cell;
}

/** The files with `edits` applied. Throws if two overlap, or would move the borders of a cell. */
export function editedFiles(edits: readonly CellEdit[]): SourceFile[] {
  return Array.from(
    groupBy(edits, ({ cell }) => cell.source),
    ([file, inFile]) => {
      const byCell = [...groupBy(inFile, ({ cell }) => cell)];
      return withCellTexts(
        file,
        new Map(byCell.map(([cell, own]) => [(cell.number ?? 1) - 1, applyEdits(cell.text, own)])),
      );
    },
  );
}

/** Each of `changed` beside the file that it replaces. */
export function changesTo({ files, dataFiles }: Project, changed: readonly SourceFile[]): FileChange[] {
  const byPath = new Map(changed.map((file) => [file.path, file]));
  return [...files, ...dataFiles].flatMap((before) => {
    const after = byPath.get(before.path);
    return after && after.text !== before.text ? { before, after } : [];
  });
}
