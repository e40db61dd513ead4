// Opens and saves a `.lotnb`. It keeps the keys that it does not know, and the file's encoding, indent and line ends.
import * as vscode from "vscode";
import { isRecord } from "../../../src/source/data/json-text.js";
import { decodeBytes, encodeText, PLAIN_UTF8 } from "../../../src/source/encoding.js";
import { lineEndOf, withLineEnds, type LineEnd } from "../../../src/source/line-ends.js";
import { readJsonCells } from "../../../src/source/notebook/json-notebook.js";
import { CODE_KIND, PROSE_KIND, type CellRecord } from "../../../src/source/notebook/stored-cell.js";
import type { Encoding } from "../../../src/source/source-file.js";

/** The notebook's metadata. */
interface Layout {
  readonly encoding: Encoding;
  readonly indent: string;
  readonly lineEnd: LineEnd;
  /** The white space after the JSON. */
  readonly ending: string;
  /** Where the file is an object with `cells`, its keys. */
  readonly outer?: object;
}

const NEW_LAYOUT: Layout = { encoding: PLAIN_UTF8, indent: "  ", lineEnd: "\n", ending: "\n" };

/** What errors call the file, whose name a serializer is not told. */
const NAME = "notebook";

export const notebookSerializer: vscode.NotebookSerializer = {
  /** Throws for a broken file: opened as an empty one, it would be lost at the next save. */
  deserializeNotebook(content) {
    const { text, encoding } = decodeBytes(Buffer.from(content), NAME);
    if (text.trim() === "") return new vscode.NotebookData([cellOf({ kind: CODE_KIND, language: "lot", value: "" })]);
    const notebook = new vscode.NotebookData(readJsonCells(NAME, text).map(({ record }) => cellOf(record)));
    const json: unknown = JSON.parse(text);
    notebook.metadata = {
      encoding,
      indent: /^[ \t]+/m.exec(text)?.[0] ?? NEW_LAYOUT.indent,
      lineEnd: lineEndOf(text),
      ending: text.slice(text.trimEnd().length),
      outer: isRecord(json) ? { ...json, cells: [] } : undefined,
    } satisfies Layout;
    return notebook;
  },

  serializeNotebook(notebook) {
    const { encoding, indent, lineEnd, ending, outer } = { ...NEW_LAYOUT, ...notebook.metadata };
    const cells = notebook.cells.map(recordOf);
    const json = JSON.stringify(outer ? { ...outer, cells } : cells, undefined, indent);
    return encodeText(withLineEnds(json, lineEnd) + ending, encoding, NAME);
  },
};

function cellOf(record: CellRecord): vscode.NotebookCellData {
  const { kind, language, value } = record;
  const cell =
    kind === PROSE_KIND
      ? new vscode.NotebookCellData(vscode.NotebookCellKind.Markup, value, "markdown")
      : new vscode.NotebookCellData(
          vscode.NotebookCellKind.Code,
          value,
          typeof language === "string" ? language : "plaintext",
        );
  // The empty `value` keeps the order of the keys.
  cell.metadata = { ...record, value: "" };
  return cell;
}

function recordOf({ kind, languageId: language, value, metadata }: vscode.NotebookCellData): CellRecord {
  return { ...metadata, kind: kind === vscode.NotebookCellKind.Markup ? PROSE_KIND : CODE_KIND, language, value };
}
