import { CommanderError } from "commander";
import { errorMessage, LotError } from "../base/errors.js";
import { EXIT_CODE_OF, ExitCode } from "./exit-code.js";
import type { Terminal } from "./terminal.js";

/** Turns whatever a command throws into a message and an exit code. */
export function reportFailure(error: unknown, terminal: Terminal): ExitCode {
  // commander has printed its own message. It throws after --help and --version too.
  if (error instanceof CommanderError) return error.exitCode === 0 ? ExitCode.Ok : ExitCode.BadInput;
  if (error instanceof LotError) {
    terminal.reportError(error);
    return EXIT_CODE_OF[error.kind];
  }
  terminal.reportError(
    new LotError("input", `lot hit a bug of its own: ${errorMessage(error)}`, {
      hint: "Run the command again with LOT_DEBUG=1, and report what it prints.",
    }),
  );
  if (process.env.LOT_DEBUG && error instanceof Error) terminal.note(error.stack ?? "");
  return ExitCode.BadInput;
}
