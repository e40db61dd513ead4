import { Chalk, type ChalkInstance } from "chalk";
import { LotError } from "../../base/errors.js";
import { groupBy } from "../../base/group-by.js";
import { displayPath } from "../../base/paths.js";
import { counted, oneLine } from "../../base/text.js";
import { formatFile } from "../../format/format-file.js";
import { renderLayoutDiff } from "../../format/layout-diff.js";
import { lacksLot, noFilesError } from "../../lint/run-lint.js";
import { pathMatcher } from "../../project/globs.js";
import { loadProjects } from "../../workspace/load-project.js";
import { loadSettings } from "../../workspace/load-settings.js";
import { saveSourceFile } from "../../source/rewrite.js";
import type { SourceFile } from "../../source/source-file.js";
import { defineCommand } from "../define-command.js";
import { ExitCode } from "../exit-code.js";
import { formatOption } from "../flags.js";
import type { Terminal } from "../terminal.js";
import { warn } from "../warn.js";

interface Flags {
  readonly check?: boolean;
  readonly diff?: boolean;
  readonly forceExclude?: boolean;
  readonly format: "pretty" | "json";
}

interface Outcome {
  readonly before: SourceFile;
  readonly after: SourceFile;
  readonly syntaxErrors: number;
}

export default defineCommand<[string[]], Flags>({
  configure: (command) =>
    command
      .argument("[paths...]", "files or folders; by default, the project around the current folder")
      .option("--check", "write nothing, and exit 1 if a file would change")
      .option("--diff", "as --check, and show the changes")
      .option("--force-exclude", "skip what the config excludes, even if it is named, as a hook names it")
      .addOption(formatOption("pretty", "json")),
  examples: [
    ["lot fmt", "lay out every .lot file and LoT cell of the project"],
    ["lot fmt --diff plant.lotnb", "see what would change"],
    ["lot fmt --check", "in CI: fail if a file is not formatted"],
  ],
  async run([paths], flags, terminal) {
    const isDryRun = flags.check === true || flags.diff === true;
    const outcomes: Outcome[] = [];
    const errors: LotError[] = [];
    const projects = await loadProjects(paths);
    if (projects.every(lacksLot)) throw noFilesError(paths);
    for (const { project, requested, unreadable } of projects) {
      const isExcluded = pathMatcher(
        project.root,
        flags.forceExclude ? (loadSettings(project.root).exclude ?? []) : [],
      );
      errors.push(...unreadable.filter(({ path, isRequested }) => isRequested && !isExcluded(path)));
      const cellsByFile = groupBy(project.cells, ({ file }) => file);
      for (const before of project.files) {
        const cells = cellsByFile.get(before.path) ?? [];
        if (!requested.has(before.path) || isExcluded(before.path)) continue;
        if (before.kind === "python" || before.kind === "markdown") continue;
        try {
          const after = formatFile(before, cells);
          if (after !== before && !isDryRun) saveSourceFile(after);
          outcomes.push({
            before,
            after,
            syntaxErrors: cells.reduce((sum, { parsed }) => sum + parsed.errors.length, 0),
          });
        } catch (error) {
          if (!(error instanceof LotError)) throw error;
          errors.push(error);
        }
      }
    }
    if (flags.format === "json") terminal.printJson(asJson(outcomes, errors, flags, isDryRun));
    else printOutcomes(outcomes, flags, isDryRun, terminal);
    for (const error of errors) terminal.reportError(error);
    if (errors.length > 0) return ExitCode.BadInput;
    return isDryRun && outcomes.some(isChanged) ? ExitCode.No : ExitCode.Ok;
  },
});

function isChanged({ before, after }: Outcome): boolean {
  return after !== before;
}

function asJson(outcomes: readonly Outcome[], errors: readonly LotError[], flags: Flags, isDryRun: boolean): unknown {
  const files = outcomes.map((outcome) => ({
    file: displayPath(outcome.before.path),
    status: !isChanged(outcome) ? "unchanged" : isDryRun ? "unformatted" : "formatted",
    syntaxErrors: outcome.syntaxErrors,
    diff: flags.diff && isChanged(outcome) ? diffOf(outcome, new Chalk({ level: 0 })) : undefined,
  }));
  return { files, errors: errors.map(({ message, hint }) => ({ message, hint })) };
}

function printOutcomes(outcomes: readonly Outcome[], flags: Flags, isDryRun: boolean, terminal: Terminal): void {
  const nameOf = ({ before }: Outcome): string => oneLine(displayPath(before.path));
  const changed = outcomes.filter(isChanged);
  for (const outcome of changed) {
    if (flags.diff) terminal.print(diffOf(outcome, terminal.style));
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

function diffOf({ before, after }: Outcome, style: ChalkInstance): string {
  const diffs = before.cells.flatMap(({ number, text }, index) => {
    const next = after.cells[index]?.text ?? text;
    const title = displayPath(before.path) + (number === undefined ? "" : `, cell ${number}`);
    const lastLineEnd = number === undefined ? "" : "\n";
    return next === text ? [] : [renderLayoutDiff(title, text + lastLineEnd, next + lastLineEnd, style)];
  });
  return diffs.join("\n");
}
