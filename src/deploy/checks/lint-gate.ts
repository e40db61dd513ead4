// Lints before a deploy. Only errors in what the plan affects stop it, so that an old error elsewhere does not block an
// urgent fix.
import type { Diagnostic } from "../../base/diagnostic.js";
import { keyOf } from "../../base/kinds.js";
import { memoize } from "../../base/memoize.js";
import { renderPlace } from "../../base/paths.js";
import { counted } from "../../base/text.js";
import type { Snapshot } from "../../broker/protocol/snapshot.js";
import { referencesOf } from "../../language/references.js";
import { beyondBaseline } from "../../lint/baseline.js";
import { lintProject } from "../../lint/lint-project.js";
import { withSettings } from "../../project/build-project.js";
import { entriesWithKey } from "../../project/lookup.js";
import type { Entry, Project } from "../../project/project.js";
import { displayPath } from "../../workspace/display-path.js";
import type { Change } from "../plan/change.js";
import { deployedAfter } from "../plan/plan-changes.js";
import { warning, type Concern } from "./concern.js";

export interface LintVerdict {
  readonly stopping: readonly Diagnostic[];
  /** How many errors are in definitions that the plan does not affect. */
  readonly errorsElsewhere: number;
  /** The warnings in the definitions that the plan changes. */
  readonly warnings: readonly Diagnostic[];
}

const MAX_WARNINGS = 3;

/**
 * Lint results, by broker version and broker-only names. The brokers of a fleet are mostly alike, so one run serves
 * many.
 */
const runsOf = memoize<Project, Map<string, Diagnostic[]>>(() => new Map());

export function lintForDeploy(project: Project, changes: readonly Change[], snapshot: Snapshot): LintVerdict {
  const diagnostics = lintFor(project, changes, snapshot);
  const written = changes.filter(({ op, reason }) => op !== "remove" && reason === undefined);
  const touched = new Set(written.map(({ kind, name }) => `${kind}/${name}`));
  const isAffected = ({ definition, file, cell, roots = [] }: Diagnostic): boolean => {
    if (roots.some((root) => touched.has(`thing/${root}`))) return true;
    if (definition === undefined)
      return written.some(({ origin }) => origin?.file === displayPath(file) && origin.cell === cell);
    return touched.has(definition) || entriesWithKey(project, definition).some((entry) => refersToAny(entry, changes));
  };
  const errors = diagnostics.filter(({ severity }) => severity === "error");
  const stopping = errors.filter(isAffected);
  // A plan names each file of a guessed encoding by itself, with or without lint.
  const warnings = diagnostics.filter(
    ({ severity, rule, definition = "" }) =>
      severity === "warning" && rule !== "file-encoding" && touched.has(definition),
  );
  return { stopping, errorsElsewhere: errors.length - stopping.length, warnings };
}

/**
 * The findings that do not stop the deploy, as warnings. The first few are shown in full, since `lot lint` knows
 * neither the broker's version nor its definitions, and may not report them.
 */
export function lintRemarks({ stopping, errorsElsewhere, warnings }: LintVerdict): Concern[] {
  if (stopping.length > 0) return [];
  const shown = warnings.slice(0, MAX_WARNINGS).map(({ file, cell, line, message, rule }) => {
    return warning(`${renderPlace({ file: displayPath(file), cell, line })}: ${message} [${rule}]`);
  });
  const rest = [
    warnings.length > shown.length && `${counted(warnings.length - shown.length, "more warning")} in what this changes`,
    errorsElsewhere > 0 && `${counted(errorsElsewhere, "error")} in what this leaves alone`,
  ].filter((part) => part !== false);
  return rest.length > 0 ? [...shown, warning(`The linter finds ${rest.join(", and ")}.`, "Run `lot lint`.")] : shown;
}

/** Lints for the version that the broker reports, and counts the names that it will hold as defined. */
function lintFor(project: Project, changes: readonly Change[], snapshot: Snapshot): Diagnostic[] {
  const brokerVersion = snapshot.version ?? project.settings.brokerVersion;
  const onlyThere = deployedAfter(changes, snapshot)
    .filter(({ kind, name }) => kind !== "rule" && entriesWithKey(project, `${kind}/${name}`).length === 0)
    .map(({ name }) => name)
    .sort();
  const key = JSON.stringify([brokerVersion, onlyThere]);
  const known = runsOf(project).get(key);
  if (known) return known;
  const seen = withSettings(project, {
    brokerVersion,
    externalNames: [...project.settings.externalNames, ...onlyThere],
  });
  const diagnostics = beyondBaseline(seen, lintProject(seen));
  runsOf(project).set(key, diagnostics);
  return diagnostics;
}

function refersToAny({ definition }: Entry, changes: readonly Change[]): boolean {
  if (!definition) return false;
  const keys = new Set(definition.kind === "broken" ? [] : referencesOf(definition).map(keyOf));
  return changes.some(
    ({ kind, name, reason }) =>
      reason === undefined &&
      (keys.has(`${kind}/${name}`) || ("mentions" in definition && definition.mentions.has(name))),
  );
}
