import { printable } from "../../base/text.js";

/** Rows in columns as wide as their widest cell. `paint` colours a cell that is already padded. */
export function renderTable(
  rows: readonly (readonly string[])[],
  paint: (text: string, row: number, column: number) => string = (text) => text,
): string {
  const cells = rows.map((row) => row.map((cell) => printable(cell.replace(/\s*\n\s*/g, " "))));
  const widths: number[] = [];
  for (const row of cells)
    for (const [column, cell] of row.entries()) widths[column] = Math.max(widths[column] ?? 0, cell.length);
  return cells
    .map((row, index) => {
      const used = row.slice(0, row.findLastIndex((cell) => cell !== "") + 1);
      return used
        .map((cell, column) => paint(column < used.length - 1 ? cell.padEnd(widths[column] ?? 0) : cell, index, column))
        .join("  ");
    })
    .join("\n");
}

export function indented(text: string, indent: string): string {
  return text.replace(/^(?=.)/gm, indent);
}
