import { Chalk } from "chalk";
import { LotError } from "../../base/errors.js";
import { counted, oneLine } from "../../base/text.js";
import { renderFileDiff } from "../../format/file-diff.js";
import { formatProjects, type FormatOutcome } from "../../format/format-projects.js";
import { loadProjectsWithLot } from "../../workspace/load-project.js";
import { Workspace } from "../../workspace/workspace.js";
import { saveSourceFile } from "../../workspace/write-file.js";
import { defineCommand } from "../define-command.js";
import { ExitCode } from "../exit-code.js";
import { formatOption } from "../flags.js";
import { matchingPaths } from "../path-arguments.js";
import type { Terminal } from "../terminal.js";
import { tuneV8For } from "../tune-v8.js";
import { warn } from "../warn.js";

interface Flags {
  readonly check?: boolean;
  readonly diff?: boolean;
  readonly forceExclude?: boolean;
  readonly format: "pretty" | "json";
}

export default defineCommand<[string[]], Flags>({
  configure: (command) =>
    command
      .argument("[paths...]", "files or folders; by default, the project around the current folder", matchingPaths)
      .option("--check", "write nothing, and exit 1 if a file would change")
      .option("--diff", "as --check, and show the changes")
      .option("--force-exclude", "skip what the config excludes, even if it is named, as a hook names it")
      .addOption(formatOption("pretty", "json")),
  examples: [
    ["lot fmt", "lay out every .lot file and LoT cell of the project"],
    ["lot fmt --diff plant.lotnb", "see what would change"],
    ["lot fmt --check", "in CI: fail if a file is not formatted"],
  ],
  run([paths], flags, terminal) {
    const isDryRun = flags.check === true || flags.diff === true;
    const { outcomes, errors } = formatProjects(loadProjectsWithLot(paths, new Workspace(tuneV8For)), {
      forcesExclude: flags.forceExclude,
      save: isDryRun ? undefined : saveSourceFile,
    });
    if (flags.format === "json") terminal.printJson(asJson(outcomes, errors, flags, isDryRun));
    else printOutcomes(outcomes, flags, isDryRun, terminal);
    for (const error of errors) terminal.reportError(error);
    if (errors.length > 0) return ExitCode.BadInput;
    return isDryRun && outcomes.some(isChanged) ? ExitCode.No : ExitCode.Ok;
  },
});

function isChanged({ before, after }: FormatOutcome): boolean {
  return after !== before;
}

function asJson(
  outcomes: readonly FormatOutcome[],
  errors: readonly LotError[],
  flags: Flags,
  isDryRun: boolean,
): unknown {
  const files = outcomes.map((outcome) => ({
    file: outcome.before.name,
    status: !isChanged(outcome) ? "unchanged" : isDryRun ? "unformatted" : "formatted",
    syntaxErrors: outcome.syntaxErrors,
    diff:
      flags.diff && isChanged(outcome)
        ? renderFileDiff(outcome.before, outcome.after, new Chalk({ level: 0 }))
        : undefined,
  }));
  return { files, errors: errors.map(({ message, hint }) => ({ message, hint })) };
}

function printOutcomes(outcomes: readonly FormatOutcome[], flags: Flags, isDryRun: boolean, terminal: Terminal): void {
  const nameOf = ({ before }: FormatOutcome): string => oneLine(before.name);
  const changed = outcomes.filter(isChanged);
  for (const outcome of changed) {
    if (flags.diff) terminal.print(renderFileDiff(outcome.before, outcome.after, terminal.style));
    else terminal.print(`${isDryRun ? "unformatted" : "formatted"} ${nameOf(outcome)}`);
  }
  for (const outcome of outcomes.filter(({ syntaxErrors }) => syntaxErrors > 0)) {
    const problem = `${nameOf(outcome)} has ${counted(outcome.syntaxErrors, "syntax error")}`;
    const effect = "A definition with one is left as it is; `lot lint` shows them.";
    warn(`${problem}. ${effect}`, terminal);
  }
  const rest = counted(outcomes.length - changed.length, "file");
  const summary =
    changed.length === 0
      ? `Nothing to change in ${rest}.`
      : isDryRun
        ? `\`lot fmt\` would change ${counted(changed.length, "file")}, and leave ${rest} unchanged.`
        : `Formatted ${counted(changed.length, "file")}, and left ${rest} unchanged.`;
  (flags.diff ? terminal.note : terminal.print)(summary);
}
