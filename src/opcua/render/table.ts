import stringWidth from "string-width";
import { oneLine } from "../../base/text.js";

export interface TableCell {
  readonly text: string;
  readonly paint?: (text: string) => string;
}

export type Row = readonly (TableCell | string)[];

/** A cell wider than this pushes its row's other cells aside, rather than widening the column. */
const WIDEST_COLUMN = 48;

/** Lines of aligned columns. Every cell is made safe for a terminal. */
export function renderTable(rows: readonly Row[]): string[] {
  const cells = rows.map((row) =>
    row.map((cell) => {
      const text = oneLine(typeof cell === "string" ? cell : cell.text);
      return { text, width: stringWidth(text), paint: typeof cell === "string" ? undefined : cell.paint };
    }),
  );
  const widths: number[] = [];
  for (const row of cells) {
    for (const [column, { width }] of row.entries()) {
      if (width <= WIDEST_COLUMN) widths[column] = Math.max(widths[column] ?? 0, width);
    }
  }
  return cells.map((row) => {
    const last = row.findLastIndex(({ text }) => text !== "");
    return row
      .slice(0, last + 1)
      .map(({ text, width, paint }, column) => {
        const room = widths[column] ?? 0;
        const gap = column === last || (room === 0 && width === 0) ? 0 : Math.max(room - width, 0) + 2;
        return (paint && text !== "" ? paint(text) : text) + " ".repeat(gap);
      })
      .join("");
  });
}

/** A table of labels and texts, less the labels that have no text. */
export function renderFacts(facts: readonly (readonly [label: string, text: string | undefined])[]): string[] {
  return renderTable(facts.flatMap(([label, text]) => (text ? [[label, text]] : [])));
}
