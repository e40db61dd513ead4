// Each equal copy of a definition is linted, since its comments and overrides are its own. What they share is shown once.
import type { Diagnostic } from "../base/diagnostic.js";
import { groupBy } from "../base/group-by.js";
import { keyOf } from "../base/kinds.js";
import { memoize } from "../base/memoize.js";
import { copySetsOf, type CopySet } from "../project/copies.js";
import type { Project } from "../project/project.js";
import { fileKindOf } from "../source/parse-file.js";

/** Where several copies have the same findings of a rule, keeps those of one. The order stays. */
export function onceForEqualCopies(project: Project, diagnostics: readonly Diagnostic[]): Diagnostic[] {
  const inCopies = groupBy(diagnostics, (diagnostic) => copySetAt(project, diagnostic));
  inCopies.delete(undefined);
  const repeats = new Set<Diagnostic>();
  const shared = new Map<Diagnostic, Diagnostic>();
  for (const inSet of inCopies.values()) {
    const runs = groupBy(inSet, ({ rule, file }) => `${rule} ${file}`).values();
    for (const alike of groupBy(runs, wordingOf).values()) {
      // A notebook is what people edit: a change to its twin is lost at the next `lot convert`.
      const shown = alike.find(([{ file }]) => fileKindOf(file) === "notebook") ?? alike[0];
      const others = alike.filter((run) => run !== shown);
      const alsoIn = others.map(([{ file }]) => file);
      for (const diagnostic of others.flat()) repeats.add(diagnostic);
      if (alsoIn.length > 0) for (const diagnostic of shown) shared.set(diagnostic, { ...diagnostic, alsoIn });
    }
  }
  return diagnostics.filter((each) => !repeats.has(each)).map((each) => shared.get(each) ?? each);
}

/** Less the lines that a message names, which are its own copy's. */
function wordingOf(run: readonly Diagnostic[]): string {
  return run.map(({ rule, severity, message }) => `${rule} ${severity} ${message.replace(/\bline \d+/g, "")}`).join();
}

/** The copies of the definition that a finding lies in, if it has any. */
export function copySetAt(project: Project, { file, cell, definition }: Diagnostic): CopySet | undefined {
  return copySetsByFile(project).get(file)?.get([cell, definition].join());
}

const copySetsByFile = memoize((project: Project) => {
  const places = copySetsOf(project).flatMap((set) => set.map((entry) => ({ entry, set })));
  return new Map(
    [...groupBy(places, ({ entry }) => entry.cell.file)].map(([file, own]) => [
      file,
      new Map(own.map(({ entry, set }) => [[entry.cell.number, keyOf(entry)].join(), set])),
    ]),
  );
});
