// What the commands that take a model or start a server share.
import { once } from "node:events";
import type { Command } from "commander";
import { LotError } from "../base/errors.js";
import { displayPath } from "../base/paths.js";
import { printable } from "../base/text.js";
import { renderReport, type ReportFormat } from "../lint/report/index.js";
import { renderDiagnostics } from "../lint/report/pretty.js";
import { renderTotals } from "../lint/report/summary.js";
import { compileModel, type OpcuaModel } from "../opcua/model/compile-model.js";
import { refuseRenumbering, saveSymbols } from "../opcua/model/save-model.js";
import { symbolsPathOf } from "../opcua/model/symbols-file.js";
import { startServer, type Content, type Server } from "../opcua/server/server.js";
import { ExitCode } from "./exit-code.js";
import { wholeNumber } from "./flags.js";
import type { Terminal } from "./terminal.js";

export function isModelPath(path: string): boolean {
  return /\.ya?ml$/i.test(path);
}

interface LoadOptions {
  readonly format?: ReportFormat;
  /** A file of XML whose NodeIds the model must keep. */
  readonly replaces?: string;
}

/** Compiles a model, shows its findings and records its NodeIds. Undefined if it has errors. */
export async function loadModel(
  path: string,
  terminal: Terminal,
  { format = "pretty", replaces }: LoadOptions = {},
): Promise<OpcuaModel | undefined> {
  const { model, diagnostics } = await compileModel(path);
  const report = { diagnostics, fileCount: 1 };
  if (format !== "pretty") terminal.print(renderReport(format, report, terminal.style));
  else if (diagnostics.length > 0)
    terminal.note(`${renderDiagnostics(diagnostics, terminal.noteStyle)}\n\n${renderTotals(report)}`);
  if (!model?.hasNewSymbols) return model;
  if (replaces !== undefined) refuseRenumbering(model, replaces);
  try {
    saveSymbols(model);
    terminal.note(
      `Recorded new NodeIds in ${printable(displayPath(symbolsPathOf(model.path)))}. Keep that file with the model.`,
    );
  } catch (error) {
    // A model in a read-only folder can still be tried.
    if (!(error instanceof LotError)) throw error;
    terminal.note(`${terminal.noteStyle.yellow.bold("warning:")} ${printable(error.message)}`);
  }
  return model;
}

export interface ServerFlags {
  readonly host: string;
  readonly port: number;
  readonly files?: string;
  readonly simulate?: boolean;
  readonly seed?: number;
}

export function addServerOptions(command: Command): Command {
  return command
    .option("--port <n>", "the port to listen on; 0 picks a free one", wholeNumber(0, 65_535), 4840)
    .option("--host <address>", "the address to listen on; the server has no login", "127.0.0.1")
    .option("--files <folder>", "offer this folder, writable, as Objects/FileSystem")
    .option("--simulate", "move numbers within their range")
    .option("--seed <n>", "simulate, with other waves than the usual ones", wholeNumber(0));
}

export async function serve(
  content: Content,
  path: string,
  flags: ServerFlags,
  terminal: Terminal,
  announce = terminal.print,
): Promise<Server> {
  const { host, port, files, simulate, seed = simulate ? 1 : undefined } = flags;
  const report = (text: string): void => {
    terminal.note(printable(text.replaceAll("\n", " ")));
  };
  const server = await startServer(content, { host, port, files, seed, report });
  if (!/^(127\.|localhost$|::1$)/.test(host)) {
    terminal.note(
      `Anyone who can reach ${host} can write values${files === undefined ? "" : " and files"}: the server has no login.`,
    );
  }
  announce(`Serving ${printable(displayPath(path))} at ${server.url} (Ctrl-C stops it)`);
  return server;
}

export async function untilInterrupted(start: () => Promise<Server>, terminal: Terminal): Promise<ExitCode> {
  const signal = terminal.interruption();
  const server = await start();
  if (!signal.aborted) await once(signal, "abort");
  await server.close();
  return ExitCode.Interrupted;
}
