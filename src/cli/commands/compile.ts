import { resolve } from "node:path";
import { LotError } from "../../base/errors.js";
import { displayPath } from "../../base/paths.js";
import { counted, listed, printable, renderJson } from "../../base/text.js";
import { compile } from "../../compile/compile.js";
import { isBundleFile } from "../../compile/load-bundle.js";
import { beyondBaseline } from "../../lint/baseline.js";
import { lintProject } from "../../lint/lint-project.js";
import { renderDiagnostics } from "../../lint/report/pretty.js";
import type { Project } from "../../project/project.js";
import { projectForTarget } from "../../project/target-project.js";
import { loadProject, noFilesError } from "../../workspace/load-project.js";
import { writeUnlessDifferent } from "../../workspace/write-file.js";
import { defineCommand } from "../define-command.js";
import { ExitCode } from "../exit-code.js";
import { formatOption } from "../flags.js";
import type { Terminal } from "../terminal.js";

interface Flags {
  readonly output: string;
  readonly target?: string;
  readonly lint: boolean;
  readonly force?: boolean;
}

export default defineCommand<[paths: string[]], Flags>({
  configure: (command) =>
    command
      .argument("[paths...]", "files or folders; by default, the project around the current folder")
      .option("-o, --output <file>", "where to write the bundle; - is standard output", "-")
      .option("--target <name>", "take only the files that go to this target of lot.config.json")
      .option("--no-lint", "go on despite error findings, and take what does not parse as it is written")
      .option("--force", "overwrite an output file that is no bundle")
      .addOption(formatOption("json").hideHelp()),
  examples: [
    ["lot compile", "see exactly what a deploy would send, in its order"],
    ["lot compile --target depot -o depot.json", "build in CI what `lot deploy depot.json` sends later"],
  ],
  run([paths], { output, target, lint, force }, terminal) {
    const loaded = loadProject(paths);
    for (const error of loaded.unreadable) terminal.reportError(error);
    if (loaded.unreadable.length > 0) return ExitCode.BadInput;

    const project = target === undefined ? loaded.project : targetNamed(loaded.project, target);
    const sources = project.files.filter(({ path, kind }) => kind !== "markdown" && loaded.requested.has(path));
    if (sources.length === 0) throw noFilesError(target === undefined ? paths : [`the files of target ${target}`]);
    const files = new Set(sources.map(({ path }) => path));
    if (lint) refuseErrors(project, files, terminal);

    const bundle = compile(project, { files });
    const text = `${renderJson(bundle)}\n`;
    if (output === "-") terminal.write(text);
    else {
      const path = resolve(output);
      writeUnlessDifferent(path, text, { force: force === true || isBundleFile(path) });
      terminal.note(`Wrote ${counted(bundle.definitions.length, "definition")} to ${printable(displayPath(path))}.`);
    }
    return ExitCode.Ok;
  },
});

function targetNamed(project: Project, name: string): Project {
  const targets = new Map(Object.entries(project.settings.targets));
  const target = targets.get(name);
  if (target) return projectForTarget(project, target);
  throw new LotError("usage", `No target is named \`${name}\`.`, {
    hint:
      targets.size > 0 ? `lot.config.json has ${listed([...targets.keys()])}.` : "Add `targets` to lot.config.json.",
  });
}

function refuseErrors(project: Project, files: ReadonlySet<string>, terminal: Terminal): void {
  const errors = beyondBaseline(project, lintProject(project, { files })).filter(
    ({ severity }) => severity === "error",
  );
  if (errors.length === 0) return;
  terminal.note(`${renderDiagnostics(errors, terminal.noteStyle)}\n\n`);
  throw new LotError("refused", `Nothing was compiled: lint found ${counted(errors.length, "error")}.`, {
    hint: "Correct what it found. If your broker takes it as it is, add --no-lint.",
  });
}
