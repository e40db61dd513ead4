// Finds what stands under a cursor, and all its other places. It asks the indexes that lint and rename ask.
import { itemAt, type Span } from "../../../base/span.js";
import { withUnusedTemplates } from "../../build-project.js";
import { firstCopyOf } from "../../copies.js";
import type { CellSpan, Entry, Project, ProjectCell } from "../../project.js";
import { findField } from "./field.js";
import { findName } from "./name.js";
import { placesOf, type LotSymbol } from "./symbol.js";
import { findTopic } from "./topic.js";
import { findVariable } from "./variable.js";

/** How many instances of a Thing a description tells of. */
const MOST_DESCRIPTIONS = 3;

export function symbolAt(whole: Project, cell: ProjectCell, offset: number): LotSymbol | undefined {
  const project = withUnusedTemplates(whole);
  const written = itemAt(cell.entries, offset);
  if (!written) return undefined;
  const entries = withChildren(project, firstCopyOf(project, written));
  for (const find of [findName, findVariable, findField, findTopic]) {
    // Text in a template is one symbol for each instance.
    const symbols = entries.flatMap((entry) => {
      const underCursor = (span: Span): CellSpan | undefined =>
        placesOf(project, entry, span).find(
          (place) => place.cell === cell && place.span.start <= offset && offset <= place.span.end,
        );
      return find(project, entry, underCursor) ?? [];
    });
    const [first] = symbols;
    if (!first) continue;
    const descriptions = [...new Set(symbols.map(({ description }) => description))];
    const more = descriptions.length - MOST_DESCRIPTIONS;
    return {
      ...first,
      definitions: distinct(symbols.flatMap(({ definitions }) => definitions)),
      uses: distinct(symbols.flatMap(({ uses }) => uses)),
      description: [...descriptions.slice(0, MOST_DESCRIPTIONS), ...(more > 0 ? [`And ${more} more.`] : [])].join(
        "\n\n---\n\n",
      ),
    };
  }
  return undefined;
}

/** A Thing with the children that its clauses and parameters go into. */
function withChildren(project: Project, entry: Entry): Entry[] {
  if (entry.kind !== "thing") return [entry];
  const cells = project.childCells.filter(
    ({ expanded }) =>
      expanded?.holder === entry ||
      expanded?.child.fillings.some(({ value }) => value.writtenAt?.thing === entry.definition),
  );
  return [entry, ...cells.flatMap(({ entries }) => entries)];
}

function distinct(places: readonly CellSpan[]): CellSpan[] {
  return [
    ...new Map(places.map((place) => [[place.cell.file, place.cell.number, place.span.start].join(), place])).values(),
  ];
}
