// Runs one command, and turns whatever it throws into a message and an exit code.
import { CommanderError } from "commander";
import { errorMessage, LotError } from "../base/errors.js";
import { EXIT_CODE_OF, ExitCode } from "./exit-code.js";
import { buildProgram } from "./program.js";
import { openTerminal } from "./terminal.js";

const terminal = openTerminal();

process.on("uncaughtException", (error) => {
  process.exit(exitCodeAfter(error));
});

buildProgram(process.argv.slice(2), terminal)
  .then((program) => program.parseAsync())
  .catch((error: unknown) => {
    process.exitCode = exitCodeAfter(error);
  });

function exitCodeAfter(error: unknown): ExitCode {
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
