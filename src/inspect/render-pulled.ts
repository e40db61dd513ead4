import { renderTable } from "../base/table.js";
import { counted } from "../base/text.js";
import type { Pulled } from "./pull.js";

/** A row for each definition that was written or left out, and the counts. */
export function renderPulled(definitions: readonly Pulled[]): string {
  const listed = definitions.filter(({ result }) => result !== "unchanged");
  const rows = listed.map(({ result, kind, name, file = "", note = "" }) => [
    result.replace("-", " "),
    kind,
    name,
    file,
    note,
  ]);
  const written = listed.filter(({ file }) => file !== undefined).length;
  const summary = `${counted(written, "definition")} written, ${definitions.length - listed.length} unchanged, ${listed.length - written} left out.`;
  return rows.length > 0 ? [...renderTable(rows, { keepsGrid: true }), "", summary].join("\n") : summary;
}
