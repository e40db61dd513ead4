// Runs a command in this process, flags and exit code included, for the tests that have too many cases for the binary.
import { AsyncLocalStorage } from "node:async_hooks";
import { Chalk } from "chalk";
import { Command } from "commander";
import { LotError } from "../../../src/base/errors.js";
import { EXIT_CODE_OF } from "../../../src/cli/exit-code.js";
import type { Terminal } from "../../../src/cli/terminal.js";

export interface InProcessOptions {
  /** Stands for a person at a terminal. */
  confirm?: (question: string) => boolean | Promise<boolean>;
  /** Stands for Ctrl-C. */
  signal?: AbortSignal;
  input?: string;
  /** Sees each result as it is printed. */
  print?: (text: string) => void;
}

// Each run has a current folder of its own, so that runs may overlap.
const currentFolder = new AsyncLocalStorage<string>();
const realFolder = process.cwd();
process.cwd = () => currentFolder.getStore() ?? realFolder;
for (const name of Object.keys(process.env)) if (name.startsWith("LOT_")) delete process.env[name];

// Tests give a long timeout, so that a busy machine loses no reply. Where one is lost on purpose, they skip the wait.
const longTimers = new Map<NodeJS.Timeout, { folder: string; tick: () => void }>();
/** By folder. Tests give a short --settle, so its clock stops while the broker's state is slow only for a busy machine. */
export const clockStops = new Map<string, () => boolean>();
const [realSetInterval, realClearInterval] = [setInterval, clearInterval];
Object.assign(globalThis, {
  setInterval(tick: () => void, ms: number) {
    const folder = currentFolder.getStore();
    if (folder === undefined) return realSetInterval(tick, ms);
    const isLong = ms > 6000;
    const timer = realSetInterval(() => (isLong || !clockStops.get(folder)?.()) && tick(), ms);
    if (isLong) longTimers.set(timer, { folder, tick });
    return timer;
  },
  clearInterval(timer: NodeJS.Timeout) {
    longTimers.delete(timer);
    realClearInterval(timer);
  },
});

/** Lets the timeout of the command that is running in `folder` pass at once. */
export function skipTimeout(folder: string): void {
  for (const [timer, { folder: own, tick }] of [...longTimers]) {
    for (let slice = 0; own === folder && slice < 100 && longTimers.has(timer); slice++) tick();
  }
}

export async function lotIn(folder: string, words: string[], options: InProcessOptions = {}) {
  const depth = words[0] === "secret" ? 2 : 1;
  const { default: module } = await import(`../../../src/cli/commands/${words.slice(0, depth).join("/")}.js`);
  const command = module.configure(new Command().exitOverride()).parse(words.slice(depth), { from: "user" });
  const output = { stdout: "", stderr: "" };
  const style = new Chalk({ level: 0 });
  const note = (text: string) => void (output.stderr += `${text}\n`);
  const terminal: Terminal = {
    ask: () => Promise.reject(new Error("No deploy asks for text.")),
    printEvent: (text) => terminal.print(text),
    print: (text) => (options.print?.(text), void (output.stdout += `${text}\n`)),
    write: (data) => void (output.stdout += String(data)),
    printJson: (document) => void (output.stdout += `${JSON.stringify(document)}\n`),
    note,
    reportError: ({ message, hint }) => note(`error: ${message}${hint ? `\n hint: ${hint}` : ""}`),
    style,
    noteStyle: style,
    isInteractive: options.confirm !== undefined,
    confirm: async (question) => (await options.confirm?.(question)) ?? false,
    askSecret: async () => options.input ?? "",
    readInput: async () => Buffer.from(options.input ?? ""),
    withProgress: (_text, work) => work(() => {}),
    interruption: () => options.signal ?? new AbortController().signal,
    outputClosed: new AbortController().signal,
  };
  const code: number = await currentFolder.run(folder, async () => {
    try {
      return await module.run(command.processedArgs, command.opts(), terminal);
    } catch (error) {
      if (!(error instanceof LotError)) throw error;
      terminal.reportError(error);
      return EXIT_CODE_OF[error.kind];
    }
  });
  return { code, ...output, all: output.stdout + output.stderr };
}

/** The changes of the one broker in a JSON document, as `op kind/Name status`. */
export function changesIn({ stdout }: { stdout: string }, broker = 0): string[] {
  const { changes } = JSON.parse(stdout).brokers[broker];
  return changes.map((each: Record<string, string>) => `${each.op} ${each.kind}/${each.name} ${each.status}`);
}
