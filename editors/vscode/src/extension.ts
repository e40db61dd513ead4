// The VS Code extension. It holds no knowledge of LoT, which is all in `lot`, and it never deploys: it registers no
// notebook controller, since running a cell sends it to a broker.
import * as vscode from "vscode";
import type { LanguageClient } from "vscode-languageclient/node";
import { errorMessage } from "../../../src/base/errors.js";
import { startClient } from "./client.js";
import { findProgram } from "./program.js";
import { notebookSerializer } from "./serializer.js";
import { offerScenarios } from "./testing.js";

const VENDOR_EXTENSION = "coreflux.vscode-lot-notebooks";

let running: Promise<{ client: LanguageClient; tests: vscode.Disposable } | undefined> = Promise.resolve(undefined);

export function activate(context: vscode.ExtensionContext): void {
  // A type of notebook takes only one serializer.
  if (!vscode.extensions.getExtension(VENDOR_EXTENSION)) {
    context.subscriptions.push(
      vscode.workspace.registerNotebookSerializer("lot-notebook", notebookSerializer, { transientOutputs: true }),
    );
  }
  const status = vscode.window.createStatusBarItem("lot", vscode.StatusBarAlignment.Right);
  const log = vscode.window.createOutputChannel("lot", { log: true });
  status.name = "lot";
  status.command = "lot.restart";
  status.show();
  const restart = (): void => {
    running = deactivate().then(() => start(context, status, log));
  };
  context.subscriptions.push(
    status,
    log,
    vscode.commands.registerCommand("lot.restart", restart),
    vscode.workspace.onDidChangeConfiguration((event) => {
      if (event.affectsConfiguration("lot.path")) restart();
    }),
  );
  restart();
}

export async function deactivate(): Promise<void> {
  const last = await running;
  last?.tests.dispose();
  // It fails if the server has ended already.
  await last?.client.dispose().catch(() => undefined);
}

async function start(
  context: vscode.ExtensionContext,
  status: vscode.StatusBarItem,
  log: vscode.LogOutputChannel,
): typeof running {
  const showStopped = (cause: string): void => {
    status.text = "$(error) lot is not running";
    status.tooltip = `${cause} Click to start it again.`;
  };
  status.text = "$(loading~spin) lot";
  try {
    const program = await findProgram(context);
    const client = await startClient(program, log);
    const showState = (): void => {
      status.text = `lot ${client.initializeResult?.serverInfo?.version ?? ""} (${program.origin})`;
      status.tooltip = `${program.description} Click to restart it.`;
      if (!client.isRunning()) showStopped("Nothing is being checked.");
    };
    client.onDidChangeState(showState);
    showState();
    return { client, tests: offerScenarios(client, program) };
  } catch (error) {
    showStopped(errorMessage(error));
    void vscode.window.showErrorMessage(errorMessage(error));
    return undefined;
  }
}
