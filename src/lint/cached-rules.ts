// The rules for a process that lints again after each edit. A rule that judged a cell by itself, or with a few
// definitions that it looked up by name, is not run there again while those stay. That is observed, never declared.
import type { Finding, LintRule, RuleContext } from "../../rules/define-rule.js";
import { RULES } from "../../rules/index.js";
import type { DefinitionKind } from "../base/kinds.js";
import { memoize } from "../base/memoize.js";
import { entriesNamed } from "../project/lookup.js";
import type { Entry, Project, ProjectCell } from "../project/project.js";

/** What each rule, by its index, found in one cell. */
type Results = (Result | "needs-project" | undefined)[];

interface Result {
  readonly findings: readonly Finding[];
  readonly lookups: readonly Lookup[];
}

interface Lookup {
  readonly kind: DefinitionKind;
  readonly name: string;
  readonly entries: readonly Entry[];
}

export const CACHED_RULES: readonly LintRule[] = RULES.map((rule, index) => ({
  ...rule,
  check(context) {
    const results = resultsIn(context.project)(context.cell);
    const last = results[index];
    const isCurrent = last === "needs-project" || last?.lookups.every((each) => stillHolds(each, context.project));
    const result = last && isCurrent ? last : (results[index] = checkAlone(rule, context));
    if (result === "needs-project") rule.check(context);
    else for (const finding of result.findings) context.report(finding);
  },
}));

function stillHolds({ kind, name, entries }: Lookup, project: Project): boolean {
  const now = entriesNamed(project, kind, name);
  return now.length === entries.length && now.every((entry, index) => entry === entries[index]);
}

const NOTHING: Result = { findings: [], lookups: [] };

/** Made once, since taking a stack trace costs more than most checks. */
const NEEDS_PROJECT = new Error("The rule looks at more of the project.");

/** Runs the rule in a stand-in for the project that notes its lookups, and stops it as soon as it asks for anything else. */
function checkAlone(rule: LintRule, context: RuleContext): Result | "needs-project" {
  const [findings, lookups]: [Finding[], Lookup[]] = [[], []];
  const rest = { isAskedFor: false };
  const refuse = (): never => {
    rest.isAskedFor = true;
    throw NEEDS_PROJECT;
  };
  const only = (members: object): object =>
    new Proxy(members, {
      get: (_, key): unknown => (key in members ? Reflect.get(members, key) : refuse()),
      ownKeys: refuse,
    });
  const lookUp = (kind: DefinitionKind, name: string): readonly Entry[] | undefined => {
    lookups.push({ kind, name, entries: entriesNamed(context.project, kind, name) });
    return context.project.entriesByName.get(kind)?.get(name);
  };
  const entriesByName = only({ get: (kind: DefinitionKind) => only({ get: (name: string) => lookUp(kind, name) }) });
  // It is a new object, so no memoized query has an answer for it that rests on other cells.
  const project = only({ ...frameOf(context.project), entriesByName }) as Project;
  try {
    rule.check({ ...context, project, report: (finding) => findings.push(finding) });
  } catch {
    // A bug in the rule shows when it is run again.
    return "needs-project";
  }
  if (rest.isAskedFor) return "needs-project";
  return findings.length + lookups.length > 0 ? { findings, lookups } : NOTHING;
}

function frameOf({ root, extent, settings }: Project): Pick<Project, "root" | "extent" | "settings"> {
  return { root, extent, settings };
}

/** Each edit of a config makes a new frame, so only the last few are kept. */
const MOST_FRAMES = 8;

const resultsByFrame = new Map<string, (cell: ProjectCell) => Results>();

const resultsIn = memoize((project: Project) => {
  const key = JSON.stringify(frameOf(project), (_key, value: unknown) =>
    value instanceof Map || value instanceof Set ? [...value] : value,
  );
  const results = resultsByFrame.get(key) ?? memoize<ProjectCell, Results>(() => []);
  resultsByFrame.delete(key);
  resultsByFrame.set(key, results);
  for (const old of [...resultsByFrame.keys()].slice(0, -MOST_FRAMES)) resultsByFrame.delete(old);
  return results;
});
