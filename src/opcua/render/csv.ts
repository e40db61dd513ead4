import { stringify } from "csv-stringify/sync";
import { printable } from "../../base/text.js";

/** Rows of any values, as CSV that no spreadsheet runs and no terminal obeys. */
export function renderCsvRows(rows: readonly (readonly unknown[])[]): string {
  // Quotes round `;` keep a NodeId in one cell where the spreadsheet takes that for the separator.
  return stringify(
    rows.map((row) => row.map(cellOf)),
    { quoted_match: /[;\t]/ },
  );
}

function cellOf(value: unknown): string {
  const text = printable(
    typeof value === "string" ? value : value === undefined || value === null ? "" : JSON.stringify(value),
  );
  // A spreadsheet would run such a cell as a formula.
  return /^\s*[=+@-]/.test(text) && !/^-[\d.]+(?:e[+-]\d+)?$/.test(text) ? `'${text}` : text;
}
