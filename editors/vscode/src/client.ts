import { homedir } from "node:os";
import * as vscode from "vscode";
import {
  DidChangeTextDocumentNotification,
  DidCloseTextDocumentNotification,
  DidOpenTextDocumentNotification,
  LanguageClient,
  TextDocumentSyncKind,
  type TextDocumentChangeRegistrationOptions,
} from "vscode-languageclient/node";
import { launch, type Program } from "./program.js";

const LOT_DOCUMENTS = [
  { scheme: "file", language: "lot" },
  { scheme: "untitled", language: "lot" },
  { scheme: "file", pattern: "**/*.{lotnb,lotnb.md}" },
  { notebook: "lot-notebook", language: "lot" },
];

/** The server needs their unsaved text, since it lints them or a rename edits them. Other extensions format and complete them. */
const OTHER_DOCUMENTS = [
  { scheme: "file", pattern: "**/{lot.config.json,lot.baseline.json,AGENTS.md,CLAUDE.md,*.py,*.test.yml,*.test.yaml}" },
];

export async function startClient(program: Program, log: vscode.LogOutputChannel): Promise<LanguageClient> {
  const client = new LanguageClient(
    "lot",
    "lot",
    () => Promise.resolve(launch(program, ["lsp", "--stdio"], homedir())),
    {
      documentSelector: LOT_DOCUMENTS,
      outputChannel: log,
      middleware: {
        provideDefinition: (document, position, token, next) => inCells(() => next(document, position, token)),
        provideReferences: (document, position, context, token, next) =>
          inCells(() => next(document, position, context, token)),
      },
    },
  );
  await client.start();
  const registerOptions: TextDocumentChangeRegistrationOptions = {
    documentSelector: OTHER_DOCUMENTS,
    syncKind: TextDocumentSyncKind.Incremental,
  };
  client.getFeature(DidOpenTextDocumentNotification.method).register({ id: "lot.others.open", registerOptions });
  client.getFeature(DidChangeTextDocumentNotification.method).register({ id: "lot.others.change", registerOptions });
  client.getFeature(DidCloseTextDocumentNotification.method).register({ id: "lot.others.close", registerOptions });
  return client;
}

/** A place in a closed notebook is in its JSON text. Once the notebook is loaded, the same request gives the cell. */
async function inCells<Result>(ask: () => vscode.ProviderResult<Result>): Promise<Result | null | undefined> {
  const result = await ask();
  const notebooks = [result]
    .flat()
    .filter((place) => place instanceof vscode.Location)
    .map(({ uri }) => uri)
    .filter(({ scheme, path }) => scheme === "file" && /\.lotnb$/i.test(path));
  if (notebooks.length === 0) return result;
  await Promise.allSettled(notebooks.map((uri) => vscode.workspace.openNotebookDocument(uri)));
  return ask();
}
