import { renderTable } from "../../base/table.js";
import { counted } from "../../base/text.js";
import type { Pulled } from "./pull.js";

/** A row for each definition that was written, kept or left out, and the counts. */
export function renderPulled(definitions: readonly Pulled[]): string {
  const listed = definitions.filter(({ result }) => result !== "unchanged");
  const rows = listed.map(({ result, kind, name, file = "", note = "" }) => [
    result.replace("-", " "),
    kind,
    name,
    file,
    note,
  ]);
  const count = (...results: Pulled["result"][]): number =>
    definitions.filter(({ result }) => results.includes(result)).length;
  const kept = count("kept") > 0 ? `, ${count("kept")} kept` : "";
  const summary = `${counted(count("written", "replaced"), "definition")} written, ${count("unchanged")} unchanged${kept}, ${count("left-out")} left out.`;
  return rows.length > 0 ? [...renderTable(rows, { keepsGrid: true }), "", summary].join("\n") : summary;
}
