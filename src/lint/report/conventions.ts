// A naming convention that a project breaks throughout, as one table with a row for each name.
import type { Diagnostic, Respelling } from "../../base/diagnostic.js";
import { groupBy } from "../../base/group-by.js";
import { maskSecrets } from "../../base/secrets.js";
import { renderTable } from "../../base/table.js";
import { counted } from "../../base/text.js";
import { mostSevere } from "../severity.js";
import { renderDiagnosticPlace } from "./report.js";

/** Up to this many findings of a rule are shown one by one. */
const MOST_UNFOLDED = 5;
const MOST_ROWS = 100;

/** The findings of each naming rule that has too many to read one by one. */
export function brokenConventionsIn(diagnostics: readonly Diagnostic[]): [Diagnostic, ...Diagnostic[]][] {
  const named = diagnostics.filter(({ respellings }) => respellings);
  return [...groupBy(named, ({ rule }) => rule).values()].filter(({ length }) => length > MOST_UNFOLDED);
}

/** `finding` stands for them all, and `rows` go under it. */
export function summarize(group: readonly [Diagnostic, ...Diagnostic[]]): { finding: Diagnostic; rows: string[] } {
  const uses = group.flatMap((finding) => (finding.respellings ?? []).map((name) => ({ ...name, finding })));
  const names = [...groupBy(uses, ({ written }) => written).values()].sort((a, b) => b.length - a.length);
  const rows = names.slice(0, MOST_ROWS).map((same) => {
    const first = same.map(({ finding }) => finding).reduce(mostSevere);
    return [renderRespelling(same[0]), String(same.length), renderDiagnosticPlace(first)];
  });
  const more = names.length > MOST_ROWS ? [`and ${counted(names.length - MOST_ROWS, "more name")}`] : [];
  const finding = group.reduce(mostSevere);
  return {
    finding: {
      ...finding,
      message: `${counted(names.length, "name")} ${names.length === 1 ? "breaks" : "break"} this convention, in ${counted(group.length, "finding")}.`,
      help: `\`lot lint --all\` shows each. To keep these names, set "${finding.rule}": "off" under "rules" in lot.config.json.`,
    },
    rows: [...renderTable([["Name", "Findings", "First at"], ...rows]), ...more],
  };
}

function renderRespelling({ written, meant }: Respelling): string {
  return maskSecrets(meant === undefined ? written : `${written} → ${meant}`);
}
