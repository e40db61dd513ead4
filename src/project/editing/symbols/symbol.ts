import type { RenameRequest } from "../../../base/rename-request.js";
import type { Span } from "../../../base/span.js";
import type { CellSpan, Entry, Project } from "../../project.js";
import { withCopies, writtenPlaceOf } from "../../references/written-places.js";

/** A name, topic, variable or field, seen from one place where it is written. */
export interface LotSymbol {
  /** That place, without quotes or braces. */
  readonly place: CellSpan;
  /** Where it is defined, set or published. */
  readonly definitions: readonly CellSpan[];
  /** Every other place. */
  readonly uses: readonly CellSpan[];
  /** In Markdown. */
  readonly description: string;
  /** The rename that puts `text` at `place`. Undefined where a Thing's parameter makes part of what stands there. */
  readonly renameTo: ((text: string) => RenameRequest) | undefined;
}

/** `underCursor` gives the written place of a range of `entry`, if the cursor is in it. */
export type SymbolFinder = (
  project: Project,
  entry: Entry,
  underCursor: (span: Span) => CellSpan | undefined,
) => LotSymbol | undefined;

/** Where a range of a definition is written: in each equal copy, and for the child of a Thing in that Thing. */
export function placesOf(project: Project, entry: Entry, span: Span): CellSpan[] {
  const written = writtenPlaceOf(project, entry, span);
  return withCopies(project, written.entry, written.span);
}
