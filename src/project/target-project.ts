import { buildProject } from "./build-project.js";
import { fileMatcher } from "./file-matcher.js";
import { nameMatcher } from "./globs.js";
import type { Project } from "./project.js";
import type { Target } from "./settings.js";

/**
 * The files that go to one target, as a project that has no targets. `only` and `skip` take nothing out of it: they
 * choose what a deploy touches, and what they leave alone may well be on the broker.
 */
export function projectForTarget(project: Project, { include }: Pick<Target, "include">): Project {
  const isIncluded = include ? fileMatcher(project, include) : () => true;
  const files = project.files.filter(({ path }) => isIncluded(path));
  return buildProject(files, { ...project, settings: { ...project.settings, targets: {} } });
}

/** Whether a definition passes the target's `only` and `skip`. */
export function filterOfTarget({
  only = [],
  skip = [],
}: Pick<Target, "only" | "skip">): ReturnType<typeof nameMatcher> {
  const [isNamed, isSkipped] = [nameMatcher(only), nameMatcher(skip)];
  return (definition) => (only.length === 0 || isNamed(definition)) && !isSkipped(definition);
}
