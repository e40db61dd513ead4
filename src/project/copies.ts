// Equal copies of a definition in several files, such as a notebook and its twin. They count as one.
import { groupBy } from "../base/group-by.js";
import { memoize } from "../base/memoize.js";
import { countBefore, shifted, textAt, type Span } from "../base/span.js";
import { tokensOf } from "../syntax/scan/scanner.js";
import type { Definition } from "../syntax/tree/tree.js";
import { treeOf } from "../syntax/tree/walk.js";
import type { Entry, Project } from "./project.js";

/** Two or more equal copies, the original first. */
export type CopySet = readonly [Entry, ...Entry[]];

export const copySetsOf = memoize((project: Project): readonly CopySet[] => {
  const copies = project.cells.flatMap(({ entries }) => entries.filter((entry) => project.originals.has(entry)));
  return [...groupBy(copies, (entry) => firstCopyOf(project, entry))].map(([original, rest]) => [original, ...rest]);
});

/** `entry`, or the equal copy that stands for it in the project's `entries`. */
export function firstCopyOf(project: Project, entry: Entry): Entry {
  return project.originals.get(entry) ?? entry;
}

/** The copy that the project's `entries` hold, and so the only one that an analysis of the whole project knows. */
export function originalOf(project: Project, definition: Definition): Definition {
  return originalsIn(project).get(definition) ?? definition;
}

const originalsIn = memoize(
  (project: Project) =>
    new Map(
      copySetsOf(project).flatMap((set) =>
        set.map(({ definition }) => [treeOf(definition), treeOf(set[0].definition)]),
      ),
    ),
);

/** The sets that have a copy in one of `files`. */
export function copySetsIn(project: Project, files: ReadonlySet<string>): CopySet[] {
  return copySetsOf(project).filter((set) => set.some(({ cell }) => files.has(cell.file)));
}

/** The definitions in `files`. Of equal copies the first among those, which need not be the project's first. */
export function entriesIn(project: Project, files?: ReadonlySet<string>): Entry[] {
  const entries = project.cells.flatMap(({ file, entries }) => ((files?.has(file) ?? true) ? entries : []));
  return [...groupBy(entries, (entry) => firstCopyOf(project, entry)).values()].map(([first]) => first);
}

/** The same tokens in an equal copy, which may differ in comments and spacing. Indentation is the same in both. */
export function spanInCopy(entry: Entry, copy: Entry, { start, end }: Span): Span {
  if (entry === copy) return { start, end };
  const [tokens, copied] = [tokensIn(entry), tokensIn(copy)];
  const offsetOf = (offset: number, before: number): number => {
    // In a gap, it keeps its distance to the next token.
    const index = offset > (tokens[before]?.span.end ?? 0) ? before + 1 : before;
    const [from, to] = [tokens[index]?.span, copied[index]?.span];
    return from && to ? Math.max(to.start + offset - from.start, copied[before]?.span.start ?? 0) : copy.span.end;
  };
  const first = offsetOf(start, countBefore(tokens, start + 1) - 1);
  return { start: first, end: Math.max(first, offsetOf(end, countBefore(tokens, end) - 1)) };
}

const tokensIn = memoize(({ cell, span }: Entry) =>
  tokensOf(textAt(cell.text, span)).map((token) => ({ span: shifted(token, span.start) })),
);
