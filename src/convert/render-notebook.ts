import { isRecord, jsonOrNothing } from "../source/data/json-text.js";
import type { CellRecord } from "../source/notebook/stored-cell.js";

/**
 * Writes a `.lotnb` as the vendor's editor does. If it replaces the text `old`, it keeps that text's indent, its final
 * line end and the object around its cells.
 */
export function renderNotebook(cells: readonly CellRecord[], old = ""): string {
  const oldValue = jsonOrNothing(old);
  const hasLayout = oldValue !== undefined && old.includes('"value"');
  const indent = hasLayout ? (/\n([ \t]+)\S/.exec(old)?.[1] ?? "") : "  ";
  const value = isRecord(oldValue) && Array.isArray(oldValue.cells) ? { ...oldValue, cells } : cells;
  return JSON.stringify(value, undefined, indent) + (hasLayout && old.endsWith("\n") ? "\n" : "");
}
