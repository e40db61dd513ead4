// The findings that a project had when it adopted the linter. They are kept as counts, so that moving a line changes nothing.
import { dirname, join, resolve } from "node:path";
import validate from "#generated/baseline.validator.cjs";
import type { Diagnostic } from "../base/diagnostic.js";
import { groupBy } from "../base/group-by.js";
import { keyOf } from "../base/kinds.js";
import { relativePath } from "../base/paths.js";
import { compareText } from "../base/text.js";
import { firstCopyOf } from "../project/copies.js";
import type { Project } from "../project/project.js";
import { BASELINE_FILE, CONFIG_FILE } from "../workspace/config.js";
import { loadFormattedFile } from "../workspace/data-file.js";
import { isFile, nearestFolderWith } from "../workspace/folders.js";
import { diskSpeller } from "../workspace/spelling.js";
import { writeInRepository } from "../workspace/write-file.js";
import { isOwnRule } from "./own-rules.js";

const BASELINE_FORMAT = 1;

/** Stands for the definition of a finding that lies in none. */
const NO_DEFINITION = "(file)";

/** By file, definition and rule. */
type Counts = Record<string, Record<string, Record<string, number>>>;

/** Where a definition has more findings of a rule than the baseline allows, all of them: nothing tells the new one apart. */
export function beyondBaseline(project: Project, diagnostics: readonly Diagnostic[]): Diagnostic[] {
  const path = baselinePathOf(project);
  if (!isFile(path)) return [...diagnostics];
  const allowed = loadCounts(path);
  const found = countsOf(diagnostics, dirname(path));
  const formerHomeOf = formerHomesIn(project, allowed, dirname(path));
  return diagnostics.filter(({ file, definition = NO_DEFINITION, rule }) => {
    const name = relativePath(file, dirname(path));
    const counts = allowed[name]?.[definition] ?? formerHomeOf(definition, file);
    return (found[name]?.[definition]?.[rule] ?? Infinity) > (counts?.[rule] ?? 0);
  });
}

/** Finds the counts of a definition under another file: one that it was moved from, or that holds an equal copy of it. */
function formerHomesIn(
  project: Project,
  allowed: Counts,
  folder: string,
): (definition: string, file: string) => Record<string, number> | undefined {
  const spell = diskSpeller();
  const recorded = groupBy(
    Object.entries(allowed).flatMap(([name, definitions]) =>
      Object.entries(definitions).map(([definition, counts]) => ({
        home: spell(resolve(folder, name)),
        definition,
        counts,
      })),
    ),
    ({ definition }) => definition,
  );
  const loaded = new Set(project.files.map(({ path }) => path));
  const originals = new Map(
    project.cells.flatMap(({ file, entries }) =>
      entries.map((entry) => [`${keyOf(entry)}\0${file}`, firstCopyOf(project, entry)]),
    ),
  );
  return (definition, file) => {
    const here = originals.get(`${definition}\0${file}`);
    if (!here) return undefined;
    return recorded
      .get(definition)
      ?.find(({ home }) =>
        loaded.has(home) ? (originals.get(`${definition}\0${home}`) ?? here) === here : !isFile(home),
      )?.counts;
  };
}

/** Records `diagnostics`, the findings of `files`. The counts of other files stay, as long as those files exist. */
export function updateBaseline(
  project: Project,
  files: ReadonlySet<string>,
  diagnostics: readonly Diagnostic[],
): { path: string; count: number } {
  const path = baselinePathOf(project);
  const folder = dirname(path);
  const spell = diskSpeller();
  const kept = Object.entries(isFile(path) ? loadCounts(path) : {}).filter(
    ([name]) => !files.has(spell(resolve(folder, name))) && isFile(resolve(folder, name)),
  );
  // Each copy gets counts of its own: a target, or standard input, may have one copy without the other.
  const inEveryCopy = diagnostics.flatMap((each) => [each, ...(each.alsoIn ?? []).map((file) => ({ ...each, file }))]);
  const counts = sortedRecord([...kept, ...Object.entries(countsOf(inEveryCopy, folder))]);
  writeInRepository(path, `${JSON.stringify({ format: BASELINE_FORMAT, files: counts }, undefined, 2)}\n`);
  return { path, count: diagnostics.filter(({ rule }) => !isOwnRule(rule)).length };
}

/** Without a config, a project's folder depends on the path that was named, so a baseline above it counts too. */
function baselinePathOf({ root }: Project): string {
  const folder = isFile(join(root, CONFIG_FILE)) ? root : (nearestFolderWith(BASELINE_FILE, root) ?? root);
  return join(folder, BASELINE_FILE);
}

function loadCounts(path: string): Counts {
  return (loadFormattedFile(path, BASELINE_FORMAT, validate) as { files: Counts }).files;
}

function countsOf(diagnostics: readonly Diagnostic[], folder: string): Counts {
  const by = <Value>(
    group: readonly Diagnostic[],
    nameOf: (diagnostic: Diagnostic) => string,
    valueOf: (members: Diagnostic[]) => Value,
  ): Record<string, Value> =>
    sortedRecord([...groupBy(group, nameOf)].map(([key, members]) => [key, valueOf(members)]));
  const byRule = (group: Diagnostic[]): Record<string, number> =>
    by(
      group,
      ({ rule }) => rule,
      (all) => all.length,
    );
  const byDefinition = (group: Diagnostic[]): Counts[string] =>
    by(group, ({ definition }) => definition ?? NO_DEFINITION, byRule);
  const countable = diagnostics.filter(({ rule }) => !isOwnRule(rule));
  return by(countable, ({ file }) => relativePath(file, folder), byDefinition);
}

function sortedRecord<Value>(entries: readonly (readonly [string, Value])[]): Record<string, Value> {
  return Object.fromEntries(entries.toSorted(([a], [b]) => compareText(a, b)));
}
