// What the server knows of one editor, and the translation between its places and ours.
import { pathToFileURL } from "node:url";
import type { Location, Position, TextEdit, WorkspaceEdit } from "vscode-languageserver";
import { TextDocument } from "vscode-languageserver-textdocument";
import { groupBy } from "../base/group-by.js";
import { memoize } from "../base/memoize.js";
import { cellsOf, editedFiles } from "../project/cells.js";
import type { CellEdit, CellSpan, ProjectCell } from "../project/project.js";
import { offsetInCell, offsetInFile } from "../source/cell-offsets.js";
import type { SourceFile } from "../source/source-file.js";
import type { LoadedProject } from "../workspace/load-project.js";
import { Workspace } from "../workspace/workspace.js";
import { Documents, type DocumentPlace } from "./documents.js";
import { Projects } from "./projects.js";

/** The document that a request is about. */
export interface Subject extends DocumentPlace {
  readonly loaded: LoadedProject;
  readonly file: SourceFile;
  /** One, unless it is a notebook that is open as text. */
  readonly cells: readonly ProjectCell[];
}

export class Session {
  readonly workspace = new Workspace();
  readonly documents = new Documents(this.workspace);
  readonly projects = new Projects(this.workspace, this.documents);

  /** As it is now. Undefined if it cannot be read, which its diagnostics say. */
  subjectOf(uri: string): Subject | undefined {
    const place = this.documents.placeOf(uri);
    if (!place) return undefined;
    this.projects.reload();
    const loaded = this.projects.holding(place.path) ?? this.projects.loadAlone(place.path);
    const file = loaded.project.files.find(({ path }) => path === place.path);
    const cells = file && cellsOf(file).filter(({ number }) => place.cell === undefined || number === place.cell);
    return file && cells && { ...place, loaded, file, cells };
  }

  /** The index of the cell at a position of a document, and the offset in that cell. */
  offsetAt(
    file: SourceFile,
    cell: number | undefined,
    position: Position,
  ): { index: number; offset: number } | undefined {
    const offset = this.documentOf(file, cell).document.offsetAt(position);
    return cell === undefined ? offsetInCell(file, offset) : { index: cell - 1, offset };
  }

  /** In a notebook that is not open as cells, it is a range of the file's own text. */
  locationOf({ cell, span }: { cell: Pick<ProjectCell, "source" | "number">; span: CellSpan["span"] }): Location {
    const { document, isCell } = this.documentOf(cell.source, cell.number);
    const at = (offset: number): Position =>
      document.positionAt(isCell ? offset : offsetInFile(cell.source, cell.number, offset));
    return { uri: document.uri, range: { start: at(span.start), end: at(span.end) } };
  }

  workspaceEditOf(edits: readonly CellEdit[]): WorkspaceEdit {
    const changes = [...groupBy(edits, ({ cell }) => cell.source)].flatMap(([file, own]) => {
      const { document, isCell } = this.documentOf(file, own[0].cell.number);
      // The new text of a stored cell must be escaped or indented as its file asks.
      if (own[0].cell.number !== undefined && !isCell)
        return editedFiles(own).flatMap(({ text }) =>
          editsTo(document, text).map((edit) => ({ uri: document.uri, edit })),
        );
      return own.map((each) => {
        const { uri, range } = this.locationOf(each);
        return { uri, edit: { range, newText: each.text } };
      });
    });
    const byUri = [...groupBy(changes, ({ uri }) => uri)];
    return { changes: Object.fromEntries(byUri.map(([uri, own]) => [uri, own.map(({ edit }) => edit)])) };
  }

  /** The edits that give a document the text that it has in `after`. */
  editsTowards({ file, cell }: Subject, after: SourceFile): TextEdit[] {
    const text = cell === undefined ? after.text : after.cells[cell - 1]?.text;
    return text === undefined ? [] : editsTo(this.documentOf(file, cell).document, text);
  }

  private documentOf(file: SourceFile, cell: number | undefined): { document: TextDocument; isCell: boolean } {
    return this.documents.at({ path: file.path, cell }) ?? { document: closedDocumentOf(file), isCell: false };
  }
}

const closedDocumentOf = memoize(({ path, text }: SourceFile) =>
  TextDocument.create(pathToFileURL(path).href, "", 0, text),
);

/** One edit, of whole lines, from the first that differs to the last. */
function editsTo(document: TextDocument, text: string): TextEdit[] {
  const [before, after] = [document.getText().split(/(?<=\n)/), text.split(/(?<=\n)/)];
  const most = Math.min(before.length, after.length);
  let [head, tail] = [0, 0];
  while (head < most && before[head] === after[head]) head++;
  while (head + tail < most && before.at(-1 - tail) === after.at(-1 - tail)) tail++;
  if (head === before.length && head === after.length) return [];
  const at = (line: number): Position => document.positionAt(before.slice(0, line).join("").length);
  const newText = after.slice(head, after.length - tail).join("");
  return [{ range: { start: at(head), end: at(before.length - tail) }, newText }];
}
