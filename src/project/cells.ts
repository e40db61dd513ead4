// Parses the cells of a file. What a cell says does not depend on its project, so each file is parsed once.
import { memoize } from "../base/memoize.js";
import { lineAround } from "../base/span.js";
import type { Cell, SourceFile } from "../source/source-file.js";
import { parseLot } from "../syntax/parse.js";
import type { ParsedText } from "../syntax/tree/tree.js";
import type { Entry, ProjectCell } from "./project.js";
import { scriptOf } from "./script.js";
import { sentSourceOf } from "./sent-source.js";

export const cellsOf = memoize((source: SourceFile): readonly ProjectCell[] =>
  source.cells.map((cell) => projectCellOf(source, cell, cell.language === "lot" ? parseLot(cell.text) : NOT_LOT)),
);

const NOT_LOT: ParsedText = { definitions: [], errors: [], comments: [] };

function projectCellOf(source: SourceFile, plain: Cell, parsed: ParsedText): ProjectCell {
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
