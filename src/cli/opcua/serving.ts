// What `serve` and `model --serve` share.
import { once } from "node:events";
import type { Command } from "commander";
import { printable } from "../../base/text.js";
import type { ServerContent } from "../../opcua/server/content.js";
import { startServer, type Server } from "../../opcua/server/server.js";
import { displayPath } from "../../workspace/display-path.js";
import { ExitCode } from "../exit-code.js";
import { wholeNumber } from "../flags.js";
import type { Terminal } from "../terminal.js";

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
  content: ServerContent,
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
