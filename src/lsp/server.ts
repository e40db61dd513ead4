// The language server. It holds no knowledge of LoT, writes no file and connects to nothing: it keeps the editor's texts,
// and asks what the command line asks.
import {
  CodeActionKind,
  createConnection,
  DidChangeWatchedFilesNotification,
  FileChangeType,
  LSPErrorCodes,
  ResponseError,
  TextDocumentSyncKind,
  type ClientCapabilities,
  type Connection,
  type FileEvent,
  type ServerCapabilities,
  type TextEdit,
} from "vscode-languageserver/node";
import { LotError } from "../base/errors.js";
import { maskSecrets } from "../base/secrets.js";
import { isProjectFile } from "../compile/load-runnable.js";
import { formatFile } from "../format/format-file.js";
import { cellsOf } from "../project/cells.js";
import { fileKindOf } from "../source/parse-file.js";
import { BASELINE_FILE } from "../workspace/config.js";
import { isFolder } from "../workspace/folders.js";
import { codeActions, FIX_ALL } from "./code-actions.js";
import { completion } from "./completion.js";
import { pathOfUri } from "./documents.js";
import { definition, hover, rangeToRename, references, rename } from "./navigation.js";
import { documentSymbols, scenarios, workspaceSymbols } from "./outline.js";
import { SCENARIOS_REQUEST } from "./protocol.js";
import { Publisher } from "./publisher.js";
import { Session } from "./session.js";

const CAPABILITIES: ServerCapabilities = {
  textDocumentSync: { openClose: true, change: TextDocumentSyncKind.Incremental, save: true },
  // With no filter on cells, prose and Python arrive too, and so each cell has its true number.
  notebookDocumentSync: { notebookSelector: [{ notebook: "lot-notebook" }], save: true },
  workspace: { workspaceFolders: { supported: true, changeNotifications: true } },
  codeActionProvider: { codeActionKinds: [CodeActionKind.QuickFix, FIX_ALL] },
  completionProvider: { triggerCharacters: ['"', "/", "{"] },
  hoverProvider: true,
  definitionProvider: true,
  referencesProvider: true,
  renameProvider: { prepareProvider: true },
  documentFormattingProvider: true,
  documentSymbolProvider: true,
  workspaceSymbolProvider: true,
};

/** The process ends when the editor says `exit`, or when `input` ends. */
export function serveEditor(input: NodeJS.ReadableStream, output: NodeJS.WritableStream, version: string): void {
  const connection = createConnection(input, output);
  const session = new Session();
  const publisher = new Publisher(connection, session);
  let client: ClientCapabilities = {};

  connection.onInitialize(({ capabilities, workspaceFolders, ...older }) => {
    client = capabilities;
    const { rootUri } = older as { rootUri?: string | null };
    session.projects.folders = pathsOf(workspaceFolders ?? (rootUri ? [{ uri: rootUri }] : []));
    // Messages name files, and AGENTS.md is looked for, as when `lot lint` runs in that folder.
    const home = session.projects.folders.find(isFolder);
    if (home !== undefined) process.chdir(home);
    return { capabilities: CAPABILITIES, serverInfo: { name: "lot", version } };
  });
  connection.onInitialized(() => {
    // A folder that is deleted or moved may come as one event, so no narrower glob will do.
    if (client.workspace?.didChangeWatchedFiles?.dynamicRegistration)
      connection.client
        .register(DidChangeWatchedFilesNotification.type, { watchers: [{ globPattern: "**/*" }] })
        .catch(() => undefined);
    if (client.workspace?.workspaceFolders) {
      connection.workspace.onDidChangeWorkspaceFolders(({ added, removed }) => {
        const kept = session.projects.folders.filter((folder) => !pathsOf(removed).includes(folder));
        session.projects.folders = [...kept, ...pathsOf(added)];
        publisher.schedule();
      });
    }
    publisher.schedule();
  });
  connection.onShutdown(publisher.cancel.bind(publisher));
  followChanges(connection, session, publisher);
  answerRequests(connection, session, () => client);
  connection.listen();
}

function pathsOf(folders: readonly { uri: string }[]): string[] {
  return folders.flatMap(({ uri }) => pathOfUri(uri) ?? []);
}

function followChanges(connection: Connection, { documents }: Session, publisher: Publisher): void {
  const thenLint =
    <Params>(change: (params: Params) => void) =>
    (params: Params): void => {
      change(params);
      publisher.schedule();
    };
  const onSave = thenLint<unknown>(documents.noteSave.bind(documents));
  connection.onDidOpenTextDocument(thenLint(documents.openText.bind(documents)));
  connection.onDidChangeTextDocument(thenLint(documents.changeText.bind(documents)));
  connection.onDidCloseTextDocument(thenLint(documents.closeText.bind(documents)));
  connection.onDidSaveTextDocument(onSave);
  const notebooks = connection.notebooks.synchronization;
  notebooks.onDidOpenNotebookDocument(thenLint(documents.openNotebook.bind(documents)));
  notebooks.onDidChangeNotebookDocument(thenLint(documents.changeNotebook.bind(documents)));
  notebooks.onDidCloseNotebookDocument(thenLint(documents.closeNotebook.bind(documents)));
  notebooks.onDidSaveNotebookDocument(onSave);
  connection.onDidChangeWatchedFiles(({ changes }) => {
    if (changes.some(mayMatter)) publisher.schedule();
  });
}

/** What is created or deleted may be a folder. */
function mayMatter({ uri, type }: FileEvent): boolean {
  return (
    type !== FileChangeType.Changed ||
    isProjectFile(uri) ||
    fileKindOf(uri) !== undefined ||
    uri.endsWith(BASELINE_FILE)
  );
}

function answerRequests(connection: Connection, session: Session, client: () => ClientCapabilities): void {
  /** A failure that the user can act on goes to the editor in our own words. */
  const answer =
    <Params, Result>(handler: (session: Session, params: Params) => Result) =>
    (params: Params): Result => {
      try {
        return handler(session, params);
      } catch (error) {
        if (!(error instanceof LotError)) throw error;
        const message = error.hint === undefined ? error.message : `${error.message} ${error.hint}`;
        throw new ResponseError(LSPErrorCodes.RequestFailed, maskSecrets(message));
      }
    };
  connection.onCodeAction(answer(codeActions));
  connection.onCompletion(answer(completion));
  connection.onHover(answer(hover));
  connection.onDefinition(answer(definition));
  connection.onReferences(answer(references));
  connection.onPrepareRename(answer(rangeToRename));
  connection.onRenameRequest(answer(rename));
  connection.onDocumentFormatting(answer((_, { textDocument }) => formatting(session, textDocument.uri)));
  connection.onDocumentSymbol(
    answer((_, { textDocument }) => {
      const symbols = documentSymbols(session, textDocument.uri);
      return client().textDocument?.documentSymbol?.hierarchicalDocumentSymbolSupport
        ? symbols.map(({ name, detail, kind, range, selectionRange }) => ({
            name,
            detail,
            kind,
            range,
            selectionRange,
          }))
        : symbols.map(({ name, kind, location }) => ({ name, kind, location }));
    }),
  );
  connection.onWorkspaceSymbol(answer((_, { query }) => workspaceSymbols(session, query)));
  connection.onRequest(SCENARIOS_REQUEST, answer(scenarios));
}

/** LoT has one layout, so the editor's options play no part. */
function formatting(session: Session, uri: string): TextEdit[] {
  const subject = session.subjectOf(uri);
  return subject ? session.editsTowards(subject, formatFile(subject.file, cellsOf(subject.file))) : [];
}
