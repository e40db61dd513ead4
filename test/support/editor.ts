// An editor, as far as `lot lsp` can tell: it drives the built server over standard input and output.
import { spawn } from "node:child_process";
import { EventEmitter, once } from "node:events";
import { existsSync, readFileSync } from "node:fs";
import { join, relative } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import { afterAll } from "@jest/globals";
import { createMessageConnection } from "vscode-languageserver/node";
import { TextDocument } from "vscode-languageserver-textdocument";
import { makeFolder, type Files } from "./folder.js";
import { cleanEnvironment, LOT } from "./run-lot.js";

const running = new Set<ReturnType<typeof spawn>>();

afterAll(() => {
  for (const child of running) child.kill("SIGKILL");
});

const CAPABILITIES = {
  workspace: { workspaceFolders: true, didChangeWatchedFiles: { dynamicRegistration: true } },
  textDocument: { documentSymbol: { hierarchicalDocumentSymbolSupport: true } },
};

/** A document is named by its path in the folder, or by its URI. */
export async function startEditor(files: Files = {}, initialize = {}) {
  const folder = makeFolder(files);
  const child = spawn(process.execPath, [LOT, "lsp", "--stdio"], { env: cleanEnvironment() });
  running.add(child);
  const ended = once(child, "close").then(([code]) => code);
  const connection = createMessageConnection(child.stdout, child.stdin);
  const [published, documents, registrations, events] = [new Map(), new Map(), [], new EventEmitter()];
  const uriOf = (name) => (name.includes(":") ? name : pathToFileURL(join(folder, name)).href);
  const nameOf = (uri) => (uri.startsWith("file:") ? relative(folder, fileURLToPath(uri)) : uri);
  connection.onRequest("client/registerCapability", (params) => void registrations.push(...params.registrations));
  connection.onNotification("textDocument/publishDiagnostics", (params) => {
    published.set(nameOf(params.uri), params);
    events.emit("published");
  });
  connection.listen();
  const request = (method, params?) => connection.sendRequest(method, params);
  const notify = (method, params?) => void connection.sendNotification(method, params);
  const workspaceFolders = [{ uri: pathToFileURL(folder).href, name: "plant" }];
  const { capabilities } = await request("initialize", { capabilities: CAPABILITIES, workspaceFolders, ...initialize });
  notify("initialized", {});

  let version = 0;
  const textOf = (name) =>
    documents.get(uriOf(name))?.getText() ?? readFileSync(join(folder, nameOf(uriOf(name))), "utf8");
  const documentOf = (name) => documents.get(uriOf(name)) ?? TextDocument.create(uriOf(name), "", 0, textOf(name));
  const opened = (name, languageId, text) => {
    const item = { uri: uriOf(name), languageId, version: ++version, text };
    documents.set(item.uri, TextDocument.create(item.uri, languageId, item.version, text));
    return item;
  };
  const notebooks = new Map();
  let cellCount = 0;
  const newCell = (name, cell) => {
    const { language, value, ...metadata } = typeof cell === "string" ? { language: "lot", value: cell } : cell;
    // As in a remote window: it has a host, and tells nothing of the cell's place.
    const item = opened(`vscode-notebook-cell://127.0.0.1:8080/${name}#X${cellCount++}`, language, value);
    return { item, cell: { kind: language === "markdown" ? 1 : 2, document: item.uri, metadata } };
  };
  const changeNotebook = (name, cells) =>
    notify("notebookDocument/didChange", {
      notebookDocument: { uri: uriOf(name), version: ++version },
      change: { cells },
    });

  const editor = {
    ...{ folder, child, ended, capabilities, registrations, published, request, notify, uriOf, nameOf, textOf },

    open(name, text = textOf(name), languageId = "lot") {
      notify("textDocument/didOpen", { textDocument: opened(name, languageId, text) });
    },
    close(name) {
      documents.delete(uriOf(name));
      notify("textDocument/didClose", { textDocument: { uri: uriOf(name) } });
    },
    /** Puts `text` between two offsets of an open document or cell. */
    edit(name, start, end, text) {
      const document = documentOf(name);
      const changes = [{ range: { start: document.positionAt(start), end: document.positionAt(end) }, text }];
      TextDocument.update(document, changes, ++version);
      const identifier = { uri: document.uri, version };
      const [notebook] = [...notebooks].find(([, cells]) => cells.some((cell) => cell.document === document.uri)) ?? [];
      if (notebook) changeNotebook(notebook, { textContent: [{ document: identifier, changes }] });
      else notify("textDocument/didChange", { textDocument: identifier, contentChanges: changes });
    },
    replace(name, old, text) {
      const start = textOf(name).indexOf(old);
      if (start === -1) throw new Error(`${name} does not hold ${old}.`);
      editor.edit(name, start, start + old.length, text);
    },

    /** Returns the URIs of its cells. */
    openNotebook(name, records = JSON.parse(textOf(name))) {
      const made = records.map((record) => newCell(name, record));
      const cells = made.map(({ cell }) => cell);
      notebooks.set(name, [...cells]);
      const notebookDocument = { uri: uriOf(name), notebookType: "lot-notebook", version: ++version, cells };
      notify("notebookDocument/didOpen", { notebookDocument, cellTextDocuments: made.map(({ item }) => item) });
      return editor.cellsOf(name);
    },
    cellsOf: (name) => notebooks.get(name).map(({ document }) => document),
    insertCell(name, start, record) {
      const { item, cell } = newCell(name, record);
      notebooks.get(name).splice(start, 0, cell);
      changeNotebook(name, { structure: { array: { start, deleteCount: 0, cells: [cell] }, didOpen: [item] } });
      return item.uri;
    },
    deleteCell(name, start) {
      const [{ document: uri }] = notebooks.get(name).splice(start, 1);
      documents.delete(uri);
      changeNotebook(name, { structure: { array: { start, deleteCount: 1 }, didClose: [{ uri }] } });
    },
    moveCell(name, from, to) {
      const cells = notebooks.get(name).splice(from, 1);
      notebooks.get(name).splice(to, 0, ...cells);
      changeNotebook(name, { structure: { array: { start: from, deleteCount: 1 } } });
      changeNotebook(name, { structure: { array: { start: to, deleteCount: 0, cells } } });
    },
    closeNotebook(name) {
      const cellTextDocuments = editor.cellsOf(name).map((uri) => ({ uri }));
      for (const { uri } of cellTextDocuments) documents.delete(uri);
      notebooks.delete(name);
      notify("notebookDocument/didClose", { notebookDocument: { uri: uriOf(name) }, cellTextDocuments });
    },
    /** As a file watcher would. */
    changedOnDisk(name) {
      notify("workspace/didChangeWatchedFiles", {
        changes: [{ uri: uriOf(name), type: existsSync(join(folder, name)) ? 2 : 3 }],
      });
    },

    /** Resolves once `isDone` holds and the rest of that run's diagnostics have arrived. */
    async until(isDone) {
      while (!isDone()) {
        await Promise.race([
          once(events, "published"),
          ended.then((code) => Promise.reject(new Error(`Ended: ${code}`))),
        ]);
      }
      await request("textDocument/hover", { textDocument: { uri: "none:none" }, position: { line: 0, character: 0 } });
    },
    /** Resolves once each open document has the diagnostics of its last version. */
    settled: () =>
      editor.until(() =>
        [...documents.values()].every((each) => published.get(nameOf(each.uri))?.version === each.version),
      ),
    diagnosticsOf: (name) => published.get(name)?.diagnostics ?? [],
    /** Each error as its rule and the text that it underlines. */
    errorsIn: (name) =>
      editor
        .diagnosticsOf(name)
        .filter(({ severity }) => severity === 1)
        .map(({ code, range }) => `${code} ${documentOf(name).getText(range)}`),

    /** A request at the `|` of `marked`, which is a piece of the document's text. */
    ask(method, name, marked, more = {}) {
      const start = textOf(name).indexOf(marked.replace("|", ""));
      if (start === -1) throw new Error(`${name} does not hold ${marked}.`);
      const position = documentOf(name).positionAt(start + marked.indexOf("|"));
      const range = { start: position, end: position };
      return request(`textDocument/${method}`, { textDocument: { uri: uriOf(name) }, position, range, ...more });
    },
    /** A location as `name:line text`. */
    shown: ({ uri, range }) => `${nameOf(uri)}:${range.start.line + 1} ${documentOf(uri).getText(range)}`,
    /** The text of each document after a `WorkspaceEdit`, which is not applied. */
    textsAfter: ({ changes }) =>
      Object.fromEntries(
        Object.entries(changes).map(([uri, edits]) => [nameOf(uri), TextDocument.applyEdits(documentOf(uri), edits)]),
      ),
  };
  return editor;
}
