// The checks that a project must pass before any of it runs.
import type { Diagnostic } from "../../base/diagnostic.js";
import { LotError } from "../../base/errors.js";
import { counted } from "../../base/text.js";
import { compile } from "../../compile/compile.js";
import { loadRunnable } from "../../compile/load-runnable.js";
import { buildProject } from "../../project/build-project.js";
import { fileMatcher } from "../../project/file-matcher.js";
import type { Project } from "../../project/project.js";
import { projectForTarget } from "../../project/target-project.js";
import type { Target } from "../../project/settings.js";
import { noFilesError } from "../../workspace/load-project.js";
import { inSetup } from "../file/check-scenario.js";
import type { Setup } from "../file/scenario.js";

export interface RunnableOptions {
  /** Takes only the files that go to this target. */
  readonly target?: Target;
  /** Takes only the files that these globs match, as a scenario's `files` does. */
  readonly files?: readonly string[];
  readonly isLeftOut?: (path: string) => boolean;
  readonly onSyntaxErrors: (diagnostics: readonly Diagnostic[]) => void;
}

/** The files that `paths` name, as a project with no syntax error and no name defined twice. */
export function loadProjectToRun(paths: readonly string[], options: RunnableOptions): Project {
  const { project: whole, requested, syntaxErrors } = loadRunnable(paths);
  const { files } = options.target ? projectForTarget(whole, options.target) : whole;
  const isNamed = options.files ? fileMatcher(whole, options.files) : () => true;
  const chosen = files.filter(({ path }) => requested.has(path) && isNamed(path) && !options.isLeftOut?.(path));
  const errors = syntaxErrors.filter(({ file }) => chosen.some(({ path }) => path === file));
  if (errors.length > 0) {
    options.onSyntaxErrors(errors);
    throw new LotError("refused", `Nothing ran: the LoT has ${counted(errors.length, "syntax error")}.`);
  }
  const project = chosen.length === whole.files.length ? whole : buildProject(chosen, whole);
  if (compile(project).definitions.length === 0) throw noFilesError(options.files ?? paths);
  return project;
}

/** Refuses a `--given` that is no topic, and a `--stub` for what none of `projects` calls. */
export function checkSetupFlags(setup: Setup, projects: readonly Project[]): void {
  const [first = [], ...others] = projects.map((project) => inSetup(setup, project));
  const mistake = first.find(({ message }) => others.every((each) => each.some((other) => other.message === message)));
  if (!mistake) return;
  const flag = mistake.at[0] === "given" ? `--given ${String(mistake.at[1])}` : "--stub";
  throw new LotError("usage", `${flag}: ${mistake.message}`, { hint: mistake.help });
}
