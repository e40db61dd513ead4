import { Option } from "commander";
import { LotError } from "../../base/errors.js";
import { displayPath } from "../../base/paths.js";
import { counted, oneLine } from "../../base/text.js";
import { OutputRegistry, planConversion, writeConversion, type Output } from "../../convert/files/convert-files.js";
import { EXTENSION_OF, renderCells, type CellFormat } from "../../convert/convert.js";
import { findJobs, formatOf } from "../../convert/files/find-jobs.js";
import { loadCells } from "../../convert/files/load-cells.js";
import { defineCommand } from "../define-command.js";
import { ExitCode } from "../exit-code.js";
import { formatOption } from "../flags.js";
import type { Terminal } from "../terminal.js";
import { warn } from "../warn.js";

interface Flags {
  readonly to?: CellFormat;
  readonly output?: string;
  readonly bare?: boolean;
  readonly check?: boolean;
  readonly force?: boolean;
  readonly format: "pretty" | "json";
}

type Status = "written" | "unchanged" | "stale" | "missing";

export default defineCommand<[string[]], Flags>({
  configure: (command) =>
    command
      .argument("<paths...>", ".lotnb, .lot or .lotnb.md files, or folders")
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
  const to = flags.to ?? (formatOf(path) === "lotnb" ? "lot" : "lotnb");
  const { text, warnings } = renderCells(to, loadCells(path), { isBare: flags.bare, hasFolder: false });
  terminal.write(text);
  warnAbout(path, warnings, terminal);
  return ExitCode.Ok;
}

function convertAll(paths: string[], flags: Flags, terminal: Terminal): ExitCode {
  const { jobs, errors } = findJobs(paths, flags);
  const claims = new OutputRegistry(jobs.map(({ source }) => source));
  const files: { file: string; source: string; status: Status }[] = [];
  const warnings: { file: string; message: string }[] = [];
  for (const job of jobs) {
    try {
      const conversion = planConversion(job, flags.bare ?? false);
      claims.claim(conversion);
      if (!flags.check) writeConversion(conversion, flags.force ?? false);
      const source = displayPath(job.source);
      for (const output of conversion.outputs) {
        files.push({ file: displayPath(output.path), source, status: statusOf(output, flags) });
      }
      warnings.push(...conversion.warnings.map((message) => ({ file: source, message })));
      warnAbout(job.source, conversion.warnings, terminal);
    } catch (error) {
      if (!(error instanceof LotError)) throw error;
      errors.push(error);
    }
  }

  const outdated = files.filter(({ status }) => status === "stale" || status === "missing").length;
  if (flags.format === "json") {
    terminal.printJson({ files, warnings, errors: errors.map(({ message, hint }) => ({ message, hint })) });
  } else {
    const { green, dim, red } = terminal.style;
    for (const { file, source, status } of files) {
      const paint = status === "written" ? green : status === "unchanged" ? dim : red;
      terminal.print(`${paint(status.padEnd(9))} ${oneLine(file)} ${dim(`(from ${oneLine(source)})`)}`);
    }
    if (outdated > 0) {
      terminal.print(
        `${counted(outdated, "file is", "files are")} out of date. Run this with --force in place of --check.`,
      );
      if (files.some(({ status }) => status === "stale")) {
        terminal.print("That overwrites each stale file. If the edit was made there, convert that file back instead.");
      }
    }
  }
  for (const error of errors) terminal.reportError(error);
  return errors.length > 0 ? ExitCode.BadInput : outdated > 0 ? ExitCode.No : ExitCode.Ok;
}

function statusOf({ state }: Output, { check }: Flags): Status {
  if (state === "same") return "unchanged";
  return !check ? "written" : state === "absent" ? "missing" : "stale";
}

function warnAbout(path: string, warnings: readonly string[], terminal: Terminal): void {
  for (const warning of warnings) warn(`${oneLine(displayPath(path))}: ${warning}`, terminal);
}
