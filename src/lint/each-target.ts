// Where targets take different files, each broker runs a different project, and each of those is linted as one.
import type { LintRule } from "../../rules/define-rule.js";
import type { Diagnostic, Fix, FixEdit } from "../base/diagnostic.js";
import { groupBy } from "../base/group-by.js";
import { asCode, listed } from "../base/text.js";
import { pathMatcher } from "../project/globs.js";
import type { Project } from "../project/project.js";
import { projectForTarget } from "../project/target-project.js";
import { lintFiles } from "./lint-files.js";
import { mostSevere } from "./severity.js";

interface Sighting {
  readonly targets: readonly string[];
  readonly diagnostic: Diagnostic;
}

export function lintForEachTarget(
  project: Project,
  rules: readonly LintRule[],
  isAsked: (file: string) => boolean,
): Diagnostic[] {
  const whole = lintFiles(project, rules, isAsked);
  const views = viewsOf(project);
  if (views.every(({ files }) => files.size === project.files.length)) return whole;

  const isUntargeted = (file: string): boolean => !views.some(({ files }) => files.has(file));
  const sightings = views.flatMap(({ targets, include, files }) =>
    lintFiles(projectForTarget(project, { include }), rules, (file) => files.has(file) && isAsked(file)).map(
      (diagnostic): Sighting => ({ targets, diagnostic }),
    ),
  );
  const inWhole = new Map(whole.map((diagnostic) => [identityOf(diagnostic), diagnostic]));
  const targeted = [...groupBy(sightings, ({ diagnostic }) => identityOf(diagnostic))].map(([identity, same]) =>
    merged(same, inWhole.get(identity), isUntargeted),
  );
  return [...targeted, ...whole.filter(({ file }) => isUntargeted(file))];
}

/** Targets that take the same files share a view. */
function viewsOf({ root, files, settings }: Project): {
  targets: string[];
  include?: readonly string[];
  files: Set<string>;
}[] {
  const paths = files.map(({ path }) => path);
  const each = Object.entries(settings.targets).map(([name, { include }]) => ({
    name,
    include,
    paths: include ? paths.filter(pathMatcher(root, include)) : paths,
  }));
  return [...groupBy(each, (target) => target.paths.join("\0")).values()].map((same) => ({
    targets: same.map(({ name }) => name),
    include: same[0].include,
    files: new Set(same[0].paths),
  }));
}

function identityOf({ file, cell, line, column, rule }: Diagnostic): string {
  return [file, cell, line, column, rule].join("\0");
}

function merged(
  sightings: readonly [Sighting, ...Sighting[]],
  inWhole: Diagnostic | undefined,
  isUntargeted: (file: string) => boolean,
): Diagnostic {
  const diagnostics = sightings.map(({ diagnostic }) => diagnostic);
  const diagnostic = diagnostics.reduce(mostSevere);
  const elsewhere = inWhole?.fix?.edits.filter(({ place }) => place && isUntargeted(place.file)) ?? [];
  const fix = mergedFix(diagnostics, elsewhere);
  if (inWhole) return { ...diagnostic, fix };
  // Someone who sees the missing name in the next folder needs to know why it does not count.
  const names = asCode(sightings.flatMap(({ targets }) => targets));
  const scope = `This goes by the files of ${names.length === 1 ? "target" : "targets"} ${listed(names)}.`;
  return { ...diagnostic, fix, message: `${diagnostic.message} ${scope}` };
}

/** A rename in a shared file must reach the references in every target's files. */
function mergedFix(diagnostics: readonly Diagnostic[], elsewhere: readonly FixEdit[]): Fix | undefined {
  const fixes = diagnostics.map(({ fix }) => fix);
  if (!fixes.every((fix) => fix !== undefined)) return undefined;
  const edits = [...fixes.flatMap((fix) => fix.edits), ...elsewhere];
  return {
    safety: fixes.every(({ safety }) => safety === "safe") ? "safe" : "unsafe",
    edits: [...new Map(edits.map((edit) => [JSON.stringify(edit), edit])).values()],
  };
}
