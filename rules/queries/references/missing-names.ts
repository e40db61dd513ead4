// Whether a name that the project does not define is certainly missing, and what may have been meant.
import { groupBy } from "../../../src/base/group-by.js";
import type { DefinitionKind } from "../../../src/base/kinds.js";
import { memoize } from "../../../src/base/memoize.js";
import { closestWord } from "../../../src/base/near-miss.js";
import { textAt } from "../../../src/base/span.js";
import { refusalOf } from "../../../src/language/things/expand.js";
import { badClausesOf } from "../../../src/language/things/faults.js";
import { nameMatcher } from "../../../src/project/globs.js";
import { definitionsOf, entriesNamed } from "../../../src/project/lookup.js";
import type { Entry, Project } from "../../../src/project/project.js";
import { isInUnreadText } from "../../../src/project/unread-text.js";
import { nearWordsAmong } from "../words/near-words.js";

export function isMissing(project: Project, kind: DefinitionKind, name: string): boolean {
  if (project.extent === "fragment" || entriesNamed(project, kind, name).length > 0) return false;
  if (kind === "route" && entriesNamed(project, "agent", name).length > 0) return false;
  if (kind === "python" && hasNamelessScript(project)) return false;
  return (
    !externalNamesOf(project)({ kind, name }) &&
    !isInUnreadText(project, name, ["broken"]) &&
    !wordsOfBadClausesOf(project).has(name) &&
    !mayComeFromThing(project, name)
  );
}

/** The definition of that kind whose name is closest to `name`, if any is close. */
export function closestEntry(project: Project, kind: DefinitionKind, name: string): Entry | undefined {
  const names = namesOf(project).get(kind);
  if (!names) return undefined;
  const meant = closestWord(
    name,
    names.length > MOST_COMPARED ? nearNamesOf(names)(name) : names.map((entry) => entry.name),
  );
  return meant === undefined ? undefined : entriesNamed(project, kind, meant)[0];
}

/** Among more names than this, only those that the index finds are compared. */
const MOST_COMPARED = 200;

const namesOf = memoize((project: Project) => groupBy(project.entries, ({ kind }) => kind));

const nearNamesOf = memoize((entries: readonly Entry[]) => nearWordsAmong(entries.map(({ name }) => name)));

const externalNamesOf = memoize((project: Project) => nameMatcher(project.settings.externalNames));

/** A Python cell that lacks its header has a finding of its own, and may be the script that is meant. */
const hasNamelessScript = memoize((project: Project) =>
  project.cells.some(
    ({ language, entries, text }) => language === "python" && entries.length === 0 && /^def /m.test(text),
  ),
);

const wordsOfBadClausesOf = memoize((project: Project): ReadonlySet<string> => {
  const lines = definitionsOf(project, "thing").flatMap(({ entry, definition }) =>
    badClausesOf(definition).map(({ span }) => textAt(entry.cell.text, span)),
  );
  return new Set(lines.join("\n").match(/\w+/g));
});

/** A child is named after its root, as `Yard_east_WarnFull` is, and not all children of a faulty root are known. */
function mayComeFromThing(project: Project, name: string): boolean {
  return [...name.matchAll(/_/g)].some(({ index }) => {
    const roots = entriesNamed(project, "thing", name.slice(0, index));
    return roots.some(({ definition }) => !wholeRootsOf(project).has(definition));
  });
}

const wholeRootsOf = memoize(
  ({ expansions }: Project): ReadonlySet<unknown> =>
    new Set(expansions.filter((each) => !refusalOf(each)).map(({ root }) => root)),
);
