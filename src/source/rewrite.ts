import { applyEdits, replace } from "../base/edit.js";
import { LotError } from "../base/errors.js";
import { dataFileOf, parseSourceFile, storedCellsOf } from "./parse-file.js";
import type { SourceFile } from "./source-file.js";

/** `file` with other text in some cells, keyed by their index in `file.cells`. The rest stays byte for byte. */
export function withCellTexts(file: SourceFile, texts: ReadonlyMap<number, string>): SourceFile {
  const edits = storedCellsOf(file).flatMap(({ record, span, encode }, index) => {
    const text = texts.get(index);
    return text === undefined || text === record.value ? [] : [replace(span, encode(text))];
  });
  if (edits.length === 0) return file;
  const parse = file.kind === "data" ? dataFileOf : parseSourceFile;
  const next = parse(file.path, applyEdits(file.text, edits), file.encoding, file.name);
  // In Markdown, new text could close a fence or open one, and so turn prose into code.
  const keepsCells =
    next.cells.length === file.cells.length &&
    file.cells.every(({ language, text }, index) => {
      const cell = next.cells[index];
      return cell?.language === language && cell.text.trim() === (texts.get(index) ?? text).trim();
    });
  if (!keepsCells) {
    throw new LotError("input", `Cannot change ${file.name}: the new text would move its cell borders.`, {
      hint: "Make the change by hand.",
    });
  }
  return next;
}
