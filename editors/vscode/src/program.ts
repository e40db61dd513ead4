// Finds the `lot` to run. The user's own comes first, so that the editor and CI agree.
import type { ChildProcessWithoutNullStreams } from "node:child_process";
import { once } from "node:events";
import { homedir } from "node:os";
import { text } from "node:stream/consumers";
import spawn from "cross-spawn";
import * as vscode from "vscode";
import { errorMessage } from "../../../src/base/errors.js";

export interface Program {
  readonly origin: "lot.path" | "PATH" | "built in";
  readonly description: string;
  readonly command: string;
  /** What goes before its own arguments. */
  readonly args: readonly string[];
}

export async function findProgram(context: vscode.ExtensionContext): Promise<Program> {
  const path = vscode.workspace.getConfiguration("lot").get("path", "").trim();
  const own: Program = path
    ? { origin: "lot.path", description: `Runs ${path}.`, command: path, args: [] }
    : { origin: "PATH", description: "Runs the lot on PATH.", command: "lot", args: [] };
  const problem = await run(own, ["lsp", "--help"], homedir()).then(
    ({ stdout }) => (stdout.includes("--stdio") ? undefined : "it has no `lot lsp`"),
    errorMessage,
  );
  if (problem === undefined) return own;
  if (path) throw new Error(`The setting lot.path names ${path}, which cannot be used: ${problem}.`);
  return {
    origin: "built in",
    description: `Runs the copy in this extension, since no lot on PATH can be used: ${problem}.`,
    command: process.execPath,
    args: [context.asAbsolutePath("lot.cjs")],
  };
}

/** `cross-spawn` gives `lot.cmd` the shell that it needs on Windows, and escapes the arguments for it. */
export function launch(
  program: Program,
  args: readonly string[],
  cwd: string,
  signal?: AbortSignal,
): ChildProcessWithoutNullStreams {
  // On a desktop, the editor's own Node is Electron.
  const env = { ...process.env, ELECTRON_RUN_AS_NODE: "1" };
  return spawn(program.command, [...program.args, ...args], { cwd, env, signal }) as ChildProcessWithoutNullStreams;
}

export async function run(...parameters: Parameters<typeof launch>): Promise<{ stdout: string; stderr: string }> {
  const child = launch(...parameters);
  child.stdin.end();
  const [stdout, stderr] = await Promise.all([text(child.stdout), text(child.stderr), once(child, "close")]);
  return { stdout, stderr };
}
