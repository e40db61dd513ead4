import { isRecord, jsonOrNothing } from "../source/data/json-text.js";
import type { CellRecord } from "../source/notebook/stored-cell.js";

/**
 * A `.lotnb` as the vendor's editor writes it. In the place of an `old` one, it keeps that one's indent, its last line end,
 * and the object around its cells.
 */
export function renderNotebook(cells: readonly CellRecord[], old = ""): string {
  const oldValue = jsonOrNothing(old);
  const hasLayout = oldValue !== undefined && old.includes('"value"');
  const indent = hasLayout ? (/\n([ \t]+)\S/.exec(old)?.[1] ?? "") : "  ";
  const value = isRecord(oldValue) && Array.isArray(oldValue.cells) ? { ...oldValue, cells } : cells;
  return JSON.stringify(value, undefined, indent) + (hasLayout && old.endsWith("\n") ? "\n" : "");
}
