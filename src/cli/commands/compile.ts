import { resolve } from "node:path";
import { LotError } from "../../base/errors.js";
import { counted, printable } from "../../base/text.js";
import { refuseProjectName } from "../../compile/archive.js";
import { saveArchive, saveBundle } from "../../compile/bundle-file.js";
import { compilePaths } from "../../compile/compile-paths.js";
import { renderDiagnostics } from "../../lint/report/pretty.js";
import { displayPath } from "../../workspace/display-path.js";
import { defineCommand } from "../define-command.js";
import { ExitCode } from "../exit-code.js";
import { formatOption } from "../flags.js";
import { matchingPaths } from "../path-arguments.js";
import { warn } from "../warn.js";

interface Flags {
  readonly output: string;
  readonly target?: string;
  readonly project?: string;
  readonly lint: boolean;
  readonly force?: boolean;
}

export default defineCommand<[paths: string[]], Flags>({
  configure: (command) =>
    command
      .argument("[paths...]", "files or folders; by default, the project around the current folder", matchingPaths)
      .option("-o, --output <file>", "where to write the bundle; - is standard output", "-")
      .option("--target <name>", "take only the files that go to this target of lot.config.json")
      .option("--project <name>", "write the zip of a broker project, for the vendor's own tools")
      .option("--no-lint", "go on despite error findings, and take what does not parse as it is written")
      .option("--force", "overwrite an output file that is no earlier bundle or archive")
      .addOption(formatOption("json").hideHelp()),
  examples: [
    ["lot compile", "see exactly what a deploy would send, in its order"],
    ["lot compile --target depot -o depot.json", "build in CI what `lot deploy depot.json` sends later"],
    ["lot compile --project filler -o filler.zip", "build the archive that `lot deploy --project filler` sends"],
  ],
  run([paths], { output, target, project, lint, force }, terminal) {
    if (project !== undefined) refuseProjectName(project);
    if (project !== undefined && output === "-") {
      throw new LotError("usage", "--project writes a zip, which needs a file.", { hint: `Add -o ${project}.zip.` });
    }
    const result = compilePaths(paths, { target, lint, isForArchive: project !== undefined });
    if (result.kind === "unreadable") {
      result.errors.forEach(terminal.reportError);
      return ExitCode.BadInput;
    }
    for (const message of result.warnings) warn(message, terminal);
    if (result.kind === "lint-errors") {
      terminal.note(`${renderDiagnostics(result.diagnostics, terminal.noteStyle)}\n\n`);
      throw new LotError(
        "refused",
        `Nothing was compiled: lint found ${counted(result.diagnostics.length, "error")}.`,
        {
          hint: "Correct what it found. If your broker takes it as it is, add --no-lint.",
        },
      );
    }
    const { bundle } = result;
    if (output === "-") terminal.printJson(bundle);
    else {
      const path = resolve(output);
      if (project === undefined) saveBundle(path, bundle, force === true);
      else saveArchive(path, project, bundle, force === true);
      terminal.note(`Wrote ${counted(bundle.definitions.length, "definition")} to ${printable(displayPath(path))}.`);
    }
    return ExitCode.Ok;
  },
});
