// Standard input, output and error. Results go to standard output; progress, warnings and errors go to standard error.
import { closeSync } from "node:fs";
import { isatty } from "node:tty";
import { Chalk, type ChalkInstance } from "chalk";
import { errorCode, errorMessage, LotError } from "../base/errors.js";
import { maskSecrets } from "../base/secrets.js";
import { counted, printable, renderJson } from "../base/text.js";
import { ExitCode } from "./exit-code.js";

export interface Terminal {
  /** Writes a result, and ends its last line. */
  readonly print: (text: string) => void;
  /** As `print`, for output without end. While too much of it lies unread, lines are left out, and counted in a warning. */
  readonly printEvent: (text: string) => void;
  /** Writes a result byte for byte. */
  readonly write: (data: string | Uint8Array) => void;
  readonly printJson: (document: unknown) => void;
  /** Writes a remark to standard error. */
  readonly note: (text: string) => void;
  readonly reportError: (error: LotError) => void;
  /** Colours for `print`, and for `note`; plain unless that stream is a terminal. */
  readonly style: ChalkInstance;
  readonly noteStyle: ChalkInstance;
  /** Whether someone is there to answer a question. */
  readonly isInteractive: boolean;
  /** Asks for a yes. With nobody there, the answer is no. */
  readonly confirm: (question: string) => Promise<boolean>;
  /** Asks for a line of text, until `problem` finds none in it. Enter alone answers with `proposal`. */
  readonly ask: (
    question: string,
    proposal?: string,
    problem?: (answer: string) => string | undefined,
  ) => Promise<string>;
  readonly askSecret: (question: string) => Promise<string>;
  readonly readInput: () => Promise<Buffer>;
  /** Shows a spinner while `work` runs, on a terminal only. */
  readonly withProgress: <Result>(
    text: string,
    work: (update: (text: string) => void) => Promise<Result>,
  ) => Promise<Result>;
  /** From now on Ctrl-C aborts this signal, so that the command can clean up. A second one prints `lastMessage` and leaves. */
  readonly interruption: (lastMessage?: () => string) => AbortSignal;
  /** Aborted once nobody reads standard output any more, which ends a command that only watches. */
  readonly outputClosed: AbortSignal;
}

export function openTerminal(): Terminal {
  const { stdin, stdout, stderr } = process;
  const outputClosed = surviveClosedOutput();
  surviveHangUp();
  const interrupted = new AbortController();
  let stopListening: (() => unknown) | undefined;
  const noteStyle = styleFor(stderr);
  const note = (text: string): void => void stderr.write(asLines(text));
  const isInteractive = stdin.isTTY && stderr.isTTY;
  return {
    print: (text) => void stdout.write(asLines(text)),
    printEvent: eventPrinter(note),
    write: (data) => void stdout.write(data),
    printJson: (document) => void stdout.write(`${renderJson(document)}\n`),
    note,
    reportError({ message, hint }) {
      note(`${noteStyle.red.bold("error:")} ${printable(maskSecrets(message))}`);
      if (hint !== undefined) note(` ${noteStyle.cyan("hint:")} ${printable(hint)}`);
    },
    style: styleFor(stdout),
    noteStyle,
    isInteractive,
    async confirm(message) {
      if (!isInteractive) return false;
      const { default: confirm } = await import("@inquirer/confirm");
      return confirm({ message, default: false }, { output: stderr, signal: interrupted.signal }).catch(
        rethrowInterruption,
      );
    },
    async ask(message, proposal, problem) {
      const { default: input } = await import("@inquirer/input");
      const validate = (answer: string): string | true => problem?.(answer.trim()) ?? true;
      const question = { message: printable(message), default: proposal && printable(proposal), validate };
      return (await input(question, { output: stderr, signal: interrupted.signal }).catch(rethrowInterruption)).trim();
    },
    async askSecret(message) {
      const { default: password } = await import("@inquirer/password");
      return password({ message }, { output: stderr, signal: interrupted.signal }).catch(rethrowInterruption);
    },
    async readInput() {
      const { buffer } = await import("node:stream/consumers");
      return buffer(stdin);
    },
    async withProgress(text, work) {
      if (!stderr.isTTY) return work(() => undefined);
      const { default: createSpinner } = await import("yocto-spinner");
      const spinner = createSpinner({ text: printable(text), stream: stderr, handleSignals: false }).start();
      // A second Ctrl-C exits at once, and the spinner must still restore the cursor.
      const stop = (): void => void spinner.stop();
      process.once("exit", stop);
      try {
        return await work((next) => (spinner.text = printable(next)));
      } finally {
        process.off("exit", stop);
        stop();
      }
    },
    interruption(lastMessage) {
      const abort = (): void => {
        interrupted.abort(new LotError("interrupted", "Interrupted."));
      };
      const onSignal = (): void => {
        if (!interrupted.signal.aborted) {
          abort();
          return;
        }
        if (lastMessage) note(lastMessage());
        process.exit(ExitCode.Interrupted);
      };
      stopListening?.();
      // SIGHUP often arrives twice when an ssh session drops, so it never counts as the second Ctrl-C.
      process.on("SIGINT", onSignal).on("SIGTERM", onSignal).on("SIGHUP", abort);
      stopListening = () => process.off("SIGINT", onSignal).off("SIGTERM", onSignal).off("SIGHUP", abort);
      return interrupted.signal;
    },
    outputClosed,
  };
}

/** Node holds in memory whatever a pipe does not take. */
const MOST_UNREAD_CHARACTERS = 4 * 1024 * 1024;

function eventPrinter(note: Terminal["note"]): Terminal["printEvent"] {
  const { stdout } = process;
  let leftOut = 0;
  const resume = (): void => {
    stdout.off("drain", resume).off("close", resume);
    note(`warning: Left out ${counted(leftOut, "line")} while standard output was not read.`);
    leftOut = 0;
  };
  return (text) => {
    if (leftOut === 0 && stdout.writableLength < MOST_UNREAD_CHARACTERS) stdout.write(asLines(text));
    else if (leftOut++ === 0) {
      note("warning: Standard output is not being read. Lines are left out until it is.");
      stdout.on("drain", resume).on("close", resume);
    }
  };
}

/**
 * Keeps the command running when standard output fails, since neither `lot … | head` nor a full disk may cut a deploy
 * short. The signal aborts on that failure.
 */
function surviveClosedOutput(): AbortSignal {
  const closed = new AbortController();
  process.stderr.on("error", () => undefined);
  process.stdout.on("error", (error) => {
    if (closed.signal.aborted) return;
    closed.abort();
    if (errorCode(error) === "EPIPE") return;
    const cause = errorCode(error) === "ENOSPC" ? "the disk is full" : errorMessage(error);
    process.stderr.write(`error: Cannot write to standard output: ${cause}.\n`);
    process.on("exit", (code) => {
      if (code === 0) process.exitCode = ExitCode.BadInput;
    });
  });
  return closed.signal;
}

/** Closes terminals that have hung up. At exit Node restores the mode of each open terminal, and aborts if that fails. */
function surviveHangUp(): void {
  const terminals = [0, 1, 2].filter((descriptor) => isatty(descriptor));
  process.on("exit", () => {
    for (const descriptor of terminals) if (!isatty(descriptor)) closeSync(descriptor);
  });
}

export function asLines(text: string): string {
  return text.endsWith("\n") ? text : `${text}\n`;
}

/** chalk 5 ignores NO_COLOR, so the level is chosen here. */
function styleFor(stream: NodeJS.WriteStream): ChalkInstance {
  const { NO_COLOR, FORCE_COLOR, TERM } = process.env;
  const isWanted = FORCE_COLOR ? FORCE_COLOR !== "0" : stream.isTTY && TERM !== "dumb";
  return new Chalk({ level: isWanted && !NO_COLOR ? 1 : 0 });
}

function rethrowInterruption(cause: unknown): never {
  if (cause instanceof Error && (cause.name === "ExitPromptError" || cause.name === "AbortPromptError")) {
    throw new LotError("interrupted", "Interrupted.", { cause });
  }
  throw cause;
}
