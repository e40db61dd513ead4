import { Option } from "commander";
import { serveEditor } from "../../lsp/server.js";
import { defineCommand } from "../define-command.js";
import { ExitCode } from "../exit-code.js";
import { VERSION } from "../version.js";

export default defineCommand<[], unknown>({
  configure: (command) =>
    command
      .option("--stdio", "talk over standard input and output, as it always does")
      // VS Code's client may add it, and the library reads it from the command line.
      .addOption(new Option("--clientProcessId <id>").hideHelp()),
  examples: [["lot lsp", "the command to give an editor; docs/editor.md has the lines for each"]],
  run() {
    process.stdin.once("end", () => process.exit(ExitCode.Ok));
    serveEditor(process.stdin, process.stdout, VERSION);
    // On `exit` the library ends the process, with the code that the protocol asks for.
    return new Promise(() => undefined);
  },
});
