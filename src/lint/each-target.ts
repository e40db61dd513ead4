// Where targets take different files, each broker runs a different project, and each of those is linted as one.
import { isDeepStrictEqual } from "node:util";
import type { LintRule } from "../../rules/define-rule.js";
import type { Diagnostic } from "../base/diagnostic.js";
import { groupBy } from "../base/group-by.js";
import { asCode, listed } from "../base/text.js";
import { fileMatcher } from "../project/file-matcher.js";
import type { Project } from "../project/project.js";
import { projectForTarget } from "../project/target-project.js";
import { lintFiles } from "./lint-files.js";
import { mostSevere } from "./severity.js";

interface TargetFinding {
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
  const findings = views.flatMap(({ targets, include, files }) =>
    lintFiles(projectForTarget(project, { include }), rules, (file) => files.has(file) && isAsked(file)).map(
      (diagnostic): TargetFinding => ({ targets, diagnostic }),
    ),
  );
  const inWhole = new Set(whole.map(identityOf));
  const targeted = [...groupBy(findings, ({ diagnostic }) => identityOf(diagnostic))].map(([identity, same]) =>
    merged(same, inWhole.has(identity)),
  );
  return [...targeted, ...whole.filter(({ file }) => isUntargeted(file))];
}

/** Targets that take the same files share a view. */
function viewsOf({ root, aliases, files, settings }: Project): {
  targets: string[];
  include?: readonly string[];
  files: Set<string>;
}[] {
  const paths = files.map(({ path }) => path);
  const each = Object.entries(settings.targets).map(([name, { include }]) => ({
    name,
    include,
    paths: include ? paths.filter(fileMatcher({ root, aliases, files }, include)) : paths,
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

function merged(findings: readonly [TargetFinding, ...TargetFinding[]], isInWhole: boolean): Diagnostic {
  const diagnostics = findings.map(({ diagnostic }) => diagnostic);
  const diagnostic = diagnostics.reduce(mostSevere);
  const fix = diagnostics.every((each) => isDeepStrictEqual(each.fix, diagnostic.fix)) ? diagnostic.fix : undefined;
  if (isInWhole) return { ...diagnostic, fix };
  // Someone who sees the missing name in the next folder needs to know why it does not count.
  const names = asCode(findings.flatMap(({ targets }) => targets));
  const scope = `This goes by the files of ${names.length === 1 ? "target" : "targets"} ${listed(names)}.`;
  return { ...diagnostic, fix, message: `${diagnostic.message} ${scope}` };
}
