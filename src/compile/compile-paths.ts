// `lot compile`: loads a project, lints it, and makes its bundle.
import type { Diagnostic } from "../base/diagnostic.js";
import { LotError } from "../base/errors.js";
import { listed } from "../base/text.js";
import { beyondBaseline } from "../lint/baseline.js";
import { lintProject } from "../lint/lint-project.js";
import type { Project } from "../project/project.js";
import { projectForTarget } from "../project/target-project.js";
import { encodingWarnings } from "../source/encoding.js";
import { loadProject, noFilesError } from "../workspace/load-project.js";
import type { Bundle } from "./bundle.js";
import { compile } from "./compile.js";

export interface CompileOptions {
  /** The name of a target, to take only the files that go to it. */
  readonly target?: string;
  readonly lint: boolean;
}

export type CompileResult =
  | { readonly kind: "bundle"; readonly bundle: Bundle; readonly warnings: readonly string[] }
  | { readonly kind: "unreadable"; readonly errors: readonly LotError[] }
  | { readonly kind: "lint-errors"; readonly diagnostics: readonly Diagnostic[]; readonly warnings: readonly string[] };

export function compilePaths(paths: readonly string[], { target, lint }: CompileOptions): CompileResult {
  const loaded = loadProject(paths);
  if (loaded.unreadable.length > 0) return { kind: "unreadable", errors: loaded.unreadable };

  const project = target === undefined ? loaded.project : targetNamed(loaded.project, target);
  const sources = project.files.filter(({ path, kind }) => kind !== "markdown" && loaded.requested.has(path));
  if (sources.length === 0) throw noFilesError(target === undefined ? paths : [`the files of target ${target}`]);
  const files = new Set(sources.map(({ path }) => path));

  const found = lint ? beyondBaseline(project, lintProject(project, { files })) : [];
  const diagnostics = found.filter(({ severity }) => severity === "error");
  const warnings = encodingWarnings(sources);
  return diagnostics.length > 0
    ? { kind: "lint-errors", diagnostics, warnings }
    : { kind: "bundle", bundle: compile(project, { files }), warnings };
}

function targetNamed(project: Project, name: string): Project {
  const targets = new Map(Object.entries(project.settings.targets));
  const target = targets.get(name);
  if (target) return projectForTarget(project, target);
  throw new LotError("usage", `No target is named \`${name}\`.`, {
    hint:
      targets.size > 0 ? `lot.config.json has ${listed([...targets.keys()])}.` : "Add `targets` to lot.config.json.",
  });
}
