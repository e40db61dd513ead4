// Where the text of a Thing's child is written: in a clause, or in the value of a parameter.
import { groupBy } from "../../base/group-by.js";
import { memoize } from "../../base/memoize.js";
import { encloses, shifted, type Span } from "../../base/span.js";
import { writtenPartsOf } from "../../language/things/instance.js";
import { copySetsOf, spanInCopy } from "../copies.js";
import { definitionsOf } from "../lookup.js";
import type { CellSpan, Entry, Project } from "../project.js";

export interface WrittenPlace extends CellSpan {
  /** The definition that holds it. */
  readonly entry: Entry;
  /** How many times the children have this text. One edit of it changes them all. */
  readonly copyCount: number;
}

/** For a range of `entry`'s own text. Within a placeholder whose value is written nowhere, it is that placeholder. */
export function writtenPlaceOf(project: Project, entry: Entry, span: Span): WrittenPlace {
  const { cell } = entry;
  if (!cell.expanded) return { entry, cell, span, copyCount: 1 };
  const { child, holder } = cell.expanded;
  const inClause = child.spanInClause(span);
  const filling = child.fillings.find(
    (each) => encloses(each.span, inClause) && each.span.end > inClause.start && inClause.end > each.span.start,
  );
  const value = filling?.value.writtenAt;
  const owner = value && thingEntriesOf(project).get(value.thing);
  const counts = copyCountsOf(project);
  if (!filling || !value || !owner)
    return { entry: holder, cell: holder.cell, span: inClause, copyCount: counts.get(child.clause) ?? 1 };
  let start = span.start;
  while (encloses(filling.span, child.spanInClause({ start: start - 1, end: start }))) start--;
  const inValue = filling.value.isResolved ? value.span : shifted(span, value.span.start - start);
  return { entry: owner, cell: owner.cell, span: inValue, copyCount: counts.get(value.span) ?? 1 };
}

/** A place in one of the project's `entries`, and the same place in each equal copy of that definition. */
export function withCopies(project: Project, entry: Entry, span: Span): CellSpan[] {
  const copies = copySetsByOriginal(project).get(entry) ?? [entry];
  return copies.map((copy) => ({ cell: copy.cell, span: spanInCopy(entry, copy, span) }));
}

export const thingEntriesOf = memoize(
  (project: Project) => new Map(definitionsOf(project, "thing").map(({ entry, definition }) => [definition, entry])),
);

const copySetsByOriginal = memoize((project: Project) => new Map(copySetsOf(project).map((set) => [set[0], set])));

/** By clause, and by the span of a parameter's value. */
const copyCountsOf = memoize(({ expansions }: Project) => {
  const pieces = expansions
    .flatMap(({ children }) => children)
    .flatMap(({ clause, fillings }): object[] => [
      clause,
      ...fillings.flatMap(({ value }) => writtenPartsOf(value).map(({ span }) => span)),
    ]);
  return new Map(
    Array.from(
      groupBy(pieces, (piece) => piece),
      ([piece, all]) => [piece, all.length],
    ),
  );
});
