import { Option } from "commander";
import { LotError } from "../../base/errors.js";
import { oneLine } from "../../base/text.js";
import { EXTENSION_OF } from "../../convert/convert.js";
import {
  convertPaths,
  convertToText,
  isOutOfDate,
  renderConvertedFiles,
  type ConvertOptions,
} from "../../convert/files/convert-paths.js";
import { displayPath } from "../../workspace/display-path.js";
import { defineCommand } from "../define-command.js";
import { ExitCode } from "../exit-code.js";
import { formatOption } from "../flags.js";
import { matchingPaths } from "../path-arguments.js";
import type { Terminal } from "../terminal.js";
import { warn } from "../warn.js";

interface Flags extends ConvertOptions {
  readonly format: "pretty" | "json";
}

export default defineCommand<[string[]], Flags>({
  configure: (command) =>
    command
      .argument("<paths...>", ".lotnb, .lot or .lotnb.md files, or folders", matchingPaths)
      .addOption(
        new Option("--to <format>", "what to write (default: lot from a .lotnb, else lotnb)").choices(
          Object.keys(EXTENSION_OF),
        ),
      )
      .option("-o, --output <path>", "a file, a folder, or - for standard output (default: beside the source)")
      .option("--bare", "write only the definitions, without prose or cell markers")
      .addOption(new Option("--check", "write nothing, and exit 1 if a twin is stale or missing").conflicts("force"))
      .option("--force", "overwrite files that hold other content")
      .addOption(formatOption("pretty", "json")),
  examples: [
    ["lot convert plant.lotnb", "write plant.lot, and a .py file for each script"],
    ["lot convert plant.lot --force", "carry edits back to the notebook"],
    ["lot convert plant.lotnb --to md", "write plant.lotnb.md, for review"],
    ["lot convert . --check", "in CI: fail if a notebook's .lot twin is stale"],
  ],
  run: ([paths], flags, terminal) =>
    Promise.resolve(flags.output === "-" ? printOne(paths, flags, terminal) : convertAll(paths, flags, terminal)),
});

function printOne([path, ...others]: string[], flags: Flags, terminal: Terminal): ExitCode {
  if (path === undefined || others.length > 0 || flags.check || flags.format === "json") {
    throw new LotError("usage", "-o - prints one file, and takes neither --check nor --format json.");
  }
  const { text, warnings } = convertToText(path, flags);
  terminal.write(text);
  for (const message of warnings) warn(`${oneLine(displayPath(path))}: ${message}`, terminal);
  return ExitCode.Ok;
}

function convertAll(paths: string[], flags: Flags, terminal: Terminal): ExitCode {
  const { files, warnings, errors } = convertPaths(paths, flags);
  for (const { file, message } of warnings) warn(`${oneLine(file)}: ${message}`, terminal);
  if (flags.format === "json")
    terminal.printJson({ files, warnings, errors: errors.map(({ message, hint }) => ({ message, hint })) });
  else if (files.length > 0) terminal.print(renderConvertedFiles(files, terminal.style));
  errors.forEach(terminal.reportError);
  return errors.length > 0 ? ExitCode.BadInput : files.some(isOutOfDate) ? ExitCode.No : ExitCode.Ok;
}
