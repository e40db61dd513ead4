// Runs one command.
import { COMMANDS } from "./command-table.js";
import { buildProgram } from "./program.js";
import { reportFailure } from "./report-failure.js";
import { openTerminal } from "./terminal.js";

const terminal = openTerminal();

process.on("uncaughtException", (error) => {
  process.exit(reportFailure(error, terminal));
});

// Unless it is given the arguments, commander takes Electron's Node, on which the VS Code extension runs lot, for an app.
buildProgram(process.argv.slice(2), terminal, COMMANDS)
  .then((program) => program.parseAsync(process.argv))
  .catch((error: unknown) => {
    process.exitCode = reportFailure(error, terminal);
  });
