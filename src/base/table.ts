// Aligned columns for the terminal.
import { columnsOf } from "./columns.js";
import { oneLine } from "./text.js";

export interface TableCell {
  readonly text: string;
  readonly paint?: (text: string) => string;
  readonly isRightAligned?: boolean;
}

export type TableRow = readonly (TableCell | string)[];

const WIDEST_COLUMN = 48;
const GAP = 2;

/**
 * One line for each row, with control characters made harmless. Unless `keepsGrid` is set, an empty column takes no
 * room, and a very wide cell pushes the rest of its row aside instead of widening its column.
 */
export function renderTable(rows: readonly TableRow[], { keepsGrid = false } = {}): string[] {
  const cells = rows.map((row) =>
    row.map((given) => {
      const cell: TableCell = typeof given === "string" ? { text: given } : given;
      const text = oneLine(cell.text);
      return { ...cell, text, width: columnsOf(text) };
    }),
  );
  const widths: number[] = [];
  for (const row of cells) {
    for (const [column, { width }] of row.entries()) {
      if (keepsGrid || width <= WIDEST_COLUMN) widths[column] = Math.max(widths[column] ?? 0, width);
    }
  }
  return cells.map((row) => {
    const last = row.findLastIndex(({ text }) => text !== "");
    return row
      .slice(0, last + 1)
      .flatMap(({ text, width, paint, isRightAligned }, column) => {
        const room = widths[column] ?? 0;
        if (!keepsGrid && room === 0 && width === 0) return [];
        const painted = paint && text !== "" ? paint(text) : text;
        const padding = " ".repeat(Math.max(room - width, 0));
        if (isRightAligned) return padding + painted;
        return column === last ? painted : painted + padding;
      })
      .join(" ".repeat(GAP));
  });
}

/** A table of labels and values. A label without a value is left out. */
export function renderLabelled(rows: readonly (readonly [label: string, value: string | undefined])[]): string[] {
  return renderTable(rows.flatMap(([label, value]) => (value ? [[label, value]] : [])));
}
