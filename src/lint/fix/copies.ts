// Equal copies of a definition must get the same fixes, or the fix would turn them into a conflict.
import type { Diagnostic } from "../../base/diagnostic.js";
import { groupBy } from "../../base/group-by.js";
import { keyOf } from "../../base/kinds.js";
import { memoize } from "../../base/memoize.js";
import type { Entry, Project } from "../../project/project.js";

/** Each set of two or more equal copies, the original first. */
export const copySetsOf = memoize((project: Project): readonly (readonly [Entry, ...Entry[]])[] => {
  const copies = project.cells.flatMap(({ entries }) => entries.filter(({ copyOf }) => copyOf));
  return [...groupBy(copies, (entry) => entry.copyOf ?? entry)].map(([original, rest]) => [original, ...rest]);
});

const copySetsByPlace = memoize(
  (project: Project) =>
    new Map(
      copySetsOf(project).flatMap((set) =>
        set.map((entry) => [[entry.cell.file, entry.cell.number, keyOf(entry)].join("\0"), set] as const),
      ),
    ),
);

/** The copies of the definition that a finding lies in, if it has any. */
export function copySetAt(project: Project, { file, cell, definition }: Diagnostic): readonly Entry[] | undefined {
  return copySetsByPlace(project).get([file, cell, definition].join("\0"));
}

/** `files` and those that hold a copy of one of their definitions, and a test for the findings in either. */
export function withCopiesOf(
  project: Project,
  files: ReadonlySet<string> | undefined,
): { files?: ReadonlySet<string>; covers: (diagnostic: Diagnostic) => boolean } {
  if (!files) return { covers: () => true };
  const isAsked = (set: readonly Entry[]): boolean => set.some(({ cell }) => files.has(cell.file));
  const twins = copySetsOf(project).flatMap((set) => (isAsked(set) ? set.map(({ cell }) => cell.file) : []));
  return {
    files: new Set([...files, ...twins]),
    covers: (diagnostic) => files.has(diagnostic.file) || isAsked(copySetAt(project, diagnostic) ?? []),
  };
}
