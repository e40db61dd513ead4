// Turns a file into its cells. It parses no LoT.
import { LotError } from "../base/errors.js";
import { lineStartsOf, positionAt } from "../base/span.js";
import { cellOfText } from "./diagnostic-at.js";
import { PLAIN_UTF8 } from "./encoding.js";
import { refuseCarriageReturnsAlone } from "./line-ends.js";
import { readJsonCells } from "./notebook/json-notebook.js";
import { readMarkdownCells } from "./notebook/markdown-notebook.js";
import { languageOf, type StoredCell } from "./notebook/stored-cell.js";
import type { Cell, Encoding, FileKind, SourceFile } from "./source-file.js";

const EXTENSIONS: readonly (readonly [string, Exclude<FileKind, "data">])[] = [
  [".lot", "lot"],
  [".lotnb", "notebook"],
  [".lotnb.md", "markdown-notebook"],
  [".py", "python"],
  [".md", "markdown"],
  [".mdc", "markdown"],
];

/** By the extension alone, in any letter case. Whether a `.py` is a script for the broker depends on its header. */
export function fileKindOf(path: string): Exclude<FileKind, "data"> | undefined {
  const lower = path.toLowerCase();
  return EXTENSIONS.find(([extension]) => lower.endsWith(extension))?.[1];
}

/** `path` is absolute, and `name` is what messages call the file. */
export function parseSourceFile(path: string, text: string, encoding: Encoding = PLAIN_UTF8, name = path): SourceFile {
  const kind = fileKindOf(path);
  if (kind === undefined) {
    throw new LotError("input", `${name} is not a kind of file that lot reads.`, {
      hint: "Name a .lot, .lotnb, .lotnb.md, .py or .md file.",
    });
  }
  if (kind !== "notebook") refuseCarriageReturnsAlone(name, text);
  const isNotebook = kind === "notebook" || kind === "markdown-notebook";
  const cells = isNotebook ? notebookCellsOf({ path, name, kind, text }) : [cellOfText(path, text, kind)];
  return { path, name, kind, text, encoding, cells };
}

/** A scenario or the config, as one cell whose text can be edited. */
export function dataFileOf(path: string, text: string, encoding: Encoding = PLAIN_UTF8, name = path): SourceFile {
  return { path, name, kind: "data", text, encoding, cells: [cellOfText(path, text)] };
}

type Content = Pick<SourceFile, "path" | "name" | "kind" | "text">;

function notebookCellsOf(file: Content): Cell[] {
  const lineStarts = lineStartsOf(file.text);
  return storedCellsOf(file).map(({ record, span }, index) => ({
    file: file.path,
    number: index + 1,
    language: languageOf(record),
    ...(typeof record.language === "string" && { languageId: record.language }),
    text: record.value,
    fileLine: positionAt(lineStarts, span.start).line,
    isOnOneLine: file.kind === "notebook",
    ...(typeof record.scriptName === "string" && record.scriptName !== "" && { scriptName: record.scriptName }),
  }));
}

/** One for each of the file's `cells`. */
export function storedCellsOf({ name, kind, text }: Content): StoredCell[] {
  if (kind === "notebook") return readJsonCells(name, text);
  if (kind === "markdown-notebook") return readMarkdownCells(name, text);
  return [{ record: { value: text }, span: { start: 0, end: text.length }, encode: (next) => next }];
}
