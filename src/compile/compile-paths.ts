// `lot compile`: loads a project, lints it, and makes its bundle.
import type { Diagnostic } from "../base/diagnostic.js";
import { LotError } from "../base/errors.js";
import { listed } from "../base/text.js";
import { beyondBaseline } from "../lint/baseline.js";
import { lintProject } from "../lint/lint-project.js";
import type { Project } from "../project/project.js";
import type { Target } from "../project/settings.js";
import { filterOfTarget, projectForTarget } from "../project/target-project.js";
import { encodingWarnings } from "../source/encoding.js";
import { loadProject, noFilesError } from "../workspace/load-project.js";
import { missingInputOf } from "../workspace/missing-input.js";
import type { Bundle } from "./bundle.js";
import { compile } from "./compile.js";

export interface CompileOptions {
  /** The name of a target, to take only the files that go to it. */
  readonly target?: string;
  readonly lint: boolean;
  /** Whether it is for the archive of a broker project, which must be whole, and is narrowed by the target's filters. */
  readonly isForArchive?: boolean;
}

export type CompileResult =
  | { readonly kind: "bundle"; readonly bundle: Bundle; readonly warnings: readonly string[] }
  | { readonly kind: "unreadable"; readonly errors: readonly LotError[] }
  | { readonly kind: "lint-errors"; readonly diagnostics: readonly Diagnostic[]; readonly warnings: readonly string[] };

export function compilePaths(paths: readonly string[], { target, lint, isForArchive }: CompileOptions): CompileResult {
  const loaded = loadProject(paths);
  if (loaded.unreadable.length > 0) return { kind: "unreadable", errors: loaded.unreadable };

  if (isForArchive && !loaded.isWhole) {
    throw new LotError(
      "usage",
      "A broker project is loaded as a whole, so an archive of a part would remove all the rest.",
      {
        hint: "Give no path, or the project's folder.",
      },
    );
  }
  const chosen = target === undefined ? undefined : targetNamed(loaded.project, target);
  const missing = isForArchive ? missingInputOf(loaded, chosen).filter((each) => each.mayHideDefinitions) : [];
  if (missing.length > 0) {
    const causes = missing.map(({ message }) => message).join(" ");
    throw new LotError("refused", `${causes} Loading the archive would remove what is missing there from the broker.`, {
      hint: "Bring it back. If it is gone on purpose, delete the glob or link too.",
    });
  }
  const project = chosen ? projectForTarget(loaded.project, chosen) : loaded.project;
  const sources = project.files.filter(({ path, kind }) => kind !== "markdown" && loaded.requested.has(path));
  if (sources.length === 0) throw noFilesError(target === undefined ? paths : [`the files of target ${target}`]);
  const files = new Set(sources.map(({ path }) => path));

  const found = lint ? beyondBaseline(project, lintProject(project, { files })) : [];
  const diagnostics = found.filter(({ severity }) => severity === "error");
  const warnings = encodingWarnings(sources);
  if (diagnostics.length > 0) return { kind: "lint-errors", diagnostics, warnings };
  const bundle = compile(project, { files });
  const definitions = isForArchive && chosen ? bundle.definitions.filter(filterOfTarget(chosen)) : bundle.definitions;
  return { kind: "bundle", bundle: { ...bundle, definitions }, warnings };
}

function targetNamed(project: Project, name: string): Target {
  const targets = new Map(Object.entries(project.settings.targets));
  const target = targets.get(name);
  if (target) return target;
  throw new LotError("usage", `No target is named \`${name}\`.`, {
    hint:
      targets.size > 0 ? `lot.config.json has ${listed([...targets.keys()])}.` : "Add `targets` to lot.config.json.",
  });
}
