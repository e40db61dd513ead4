// The documents and notebooks that the editor has open, whose text stands in for their files.
import { resolve } from "node:path";
import { fileURLToPath } from "node:url";
import {
  NotebookCellKind,
  type DidChangeNotebookDocumentParams,
  type DidChangeTextDocumentParams,
  type DidCloseNotebookDocumentParams,
  type DidCloseTextDocumentParams,
  type DidOpenNotebookDocumentParams,
  type DidOpenTextDocumentParams,
  type NotebookCell,
  type TextDocumentItem,
} from "vscode-languageserver";
import { TextDocument } from "vscode-languageserver-textdocument";
import { PLAIN_UTF8 } from "../source/encoding.js";
import { fileKindOf } from "../source/parse-file.js";
import type { Encoding } from "../source/source-file.js";
import { loadText } from "../workspace/text-file.js";
import { spelledAsOnDisk } from "../workspace/spelling.js";
import type { Workspace } from "../workspace/workspace.js";

interface OpenNotebook {
  readonly cells: NotebookCell[];
  readonly texts: Map<string, TextDocument>;
}

/** A file, or one cell of a notebook that is open, by its number. */
export interface DocumentPlace {
  readonly path: string;
  readonly cell?: number;
}

/** Everything is kept by path, since clients escape URIs in different ways. */
export class Documents {
  /** The made-up paths of those that are no file, such as a new one that has no name yet. */
  readonly untitled = new Set<string>();
  private readonly workspace: Workspace;
  private readonly texts = new Map<string, TextDocument>();
  private readonly notebooks = new Map<string, OpenNotebook>();

  constructor(workspace: Workspace) {
    this.workspace = workspace;
  }

  get paths(): string[] {
    return [...new Set([...this.texts.keys(), ...this.notebooks.keys()])];
  }

  /** Every open document. A notebook that is open both ways counts as its cells. */
  get all(): TextDocument[] {
    return this.paths.flatMap((path) => [
      ...(this.notebooks.get(path)?.texts.values() ?? [this.texts.get(path) ?? []].flat()),
    ]);
  }

  /** The open document of that cell, else of the whole file. */
  at({ path, cell }: DocumentPlace): { document: TextDocument; isCell: boolean } | undefined {
    const notebook = this.notebooks.get(path);
    const document = notebook
      ? notebook.texts.get(notebook.cells[(cell ?? 1) - 1]?.document ?? "")
      : this.texts.get(path);
    return document && { document, isCell: notebook !== undefined };
  }

  /** Undefined for the text of a notebook that is also open as cells. */
  placeOf(uri: string): DocumentPlace | undefined {
    for (const [path, { cells }] of this.notebooks) {
      const index = cells.findIndex(({ document }) => document === uri);
      if (index !== -1) return { path, cell: index + 1 };
    }
    const path = this.pathOfText(uri);
    return this.notebooks.has(path) ? undefined : { path };
  }

  openText({ textDocument: item }: DidOpenTextDocumentParams): void {
    const path = pathOfUri(item.uri);
    const isFile = path !== undefined && (item.languageId !== "lot" || fileKindOf(path) !== undefined);
    if (!isFile && item.languageId !== "lot") return;
    const own = isFile ? path : untitledPath(item.uri, ".lot");
    if (!isFile) this.untitled.add(own);
    this.texts.set(own, documentOf(item));
    this.update(own);
  }

  changeText({ textDocument: { uri, version }, contentChanges }: DidChangeTextDocumentParams): void {
    const path = this.pathOfText(uri);
    const document = this.texts.get(path);
    if (document) TextDocument.update(document, contentChanges, version);
    this.update(path);
  }

  closeText({ textDocument: { uri } }: DidCloseTextDocumentParams): void {
    const path = this.pathOfText(uri);
    this.texts.delete(path);
    this.update(path);
  }

  openNotebook({ notebookDocument: { uri, cells }, cellTextDocuments }: DidOpenNotebookDocumentParams): void {
    const path = pathOfNotebook(uri);
    if (path !== pathOfUri(uri)) this.untitled.add(path);
    this.notebooks.set(path, { cells, texts: new Map(cellTextDocuments.map((item) => [item.uri, documentOf(item)])) });
    this.update(path);
  }

  /** The library's `NotebookDocuments` tells nobody of a cell that has only moved. */
  changeNotebook({ notebookDocument, change }: DidChangeNotebookDocumentParams): void {
    const path = pathOfNotebook(notebookDocument.uri);
    const notebook = this.notebooks.get(path);
    if (!notebook) return;
    const { cells, texts } = notebook;
    const { structure, data = [], textContent = [] } = change.cells ?? {};
    if (structure) cells.splice(structure.array.start, structure.array.deleteCount, ...(structure.array.cells ?? []));
    for (const { uri } of structure?.didClose ?? []) texts.delete(uri);
    for (const item of structure?.didOpen ?? []) texts.set(item.uri, documentOf(item));
    for (const [index, { document }] of cells.entries()) {
      const changed = data.find((cell) => cell.document === document);
      if (changed) cells[index] = changed;
    }
    for (const { document, changes } of textContent) {
      const text = texts.get(document.uri);
      if (text) TextDocument.update(text, changes, document.version);
    }
    this.update(path);
  }

  closeNotebook({ notebookDocument: { uri } }: DidCloseNotebookDocumentParams): void {
    const path = pathOfNotebook(uri);
    this.notebooks.delete(path);
    this.update(path);
  }

  /** A save may have changed a file's encoding. */
  noteSave(): void {
    for (const path of this.paths) this.update(path);
  }

  private pathOfText(uri: string): string {
    const untitled = untitledPath(uri, ".lot");
    return this.untitled.has(untitled) ? untitled : (pathOfUri(uri) ?? untitled);
  }

  private update(path: string): void {
    const notebook = this.notebooks.get(path);
    const text = notebook ? jsonOf(notebook) : this.texts.get(path)?.getText();
    this.workspace.setUnsaved(path, text === undefined ? undefined : { text, encoding: encodingOnDisk(path) });
    if (text === undefined) this.untitled.delete(path);
  }
}

/** A document keeps its path, even if its file is deleted while it is open. */
const pathsByUri = new Map<string, string>();

/** Undefined unless it names a file of this machine. */
export function pathOfUri(uri: string): string | undefined {
  try {
    // Clients differ in the letter case of a Windows drive, and keep a path as the user typed it.
    if (!pathsByUri.has(uri)) pathsByUri.set(uri, spelledAsOnDisk(fileURLToPath(uri)));
    return pathsByUri.get(uri);
  } catch {
    return undefined;
  }
}

/** The editor sends text and not bytes, and it saves a file in the encoding that it has. */
function encodingOnDisk(path: string): Encoding {
  try {
    return loadText(path, { refusesPipe: true }).encoding;
  } catch {
    return PLAIN_UTF8;
  }
}

function pathOfNotebook(uri: string): string {
  const path = pathOfUri(uri);
  return path !== undefined && fileKindOf(path) === "notebook" ? path : untitledPath(uri, ".lotnb");
}

function untitledPath(uri: string, extension: string): string {
  return resolve(encodeURIComponent(uri) + extension);
}

function documentOf({ uri, languageId, version, text }: TextDocumentItem): TextDocument {
  return TextDocument.create(uri, languageId, version, text);
}

/** The notebook as its file would hold it. */
function jsonOf({ cells, texts }: OpenNotebook): string {
  const records = cells.map(({ kind, document, metadata }) => {
    const text = texts.get(document);
    const language = kind === NotebookCellKind.Markup ? "markdown" : text?.languageId;
    return { ...metadata, kind, language, value: text?.getText() ?? "" };
  });
  return JSON.stringify(records, undefined, 2);
}
