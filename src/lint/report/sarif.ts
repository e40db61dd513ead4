// SARIF 2.1.0, for code scanning services.
import type { Diagnostic } from "../../base/diagnostic.js";
import { renderJson } from "../../base/text.js";
import { displayPath } from "../../workspace/display-path.js";
import { ruleNamed } from "../own-rules.js";
import { fileRegionOf, fullMessageOf, type Report } from "./report.js";

const LEVELS = { error: "error", warning: "warning", info: "note", off: "none" } as const;

export function renderSarif({ diagnostics, toolVersion }: Report): string {
  const ids = [...new Set(diagnostics.map(({ rule }) => rule))].sort();
  const run = {
    tool: { driver: { name: "lot", version: toolVersion, rules: ids.map(descriptorOf) } },
    columnKind: "utf16CodeUnits",
    results: diagnostics.map((diagnostic) => resultOf(diagnostic, ids.indexOf(diagnostic.rule))),
  };
  const log = { $schema: "https://json.schemastore.org/sarif-2.1.0.json", version: "2.1.0", runs: [run] };
  return renderJson(log);
}

function descriptorOf(id: string): object {
  const rule = ruleNamed(id);
  if (!rule) return { id };
  return {
    id,
    shortDescription: { text: rule.summary },
    fullDescription: { text: rule.why },
    help: { text: `${rule.why} \`lot rules ${id}\` says more.` },
    defaultConfiguration: { level: LEVELS[rule.severity] },
  };
}

function resultOf(diagnostic: Diagnostic, ruleIndex: number): object {
  const { line, endLine, column, endColumn } = fileRegionOf(diagnostic);
  const physicalLocation = {
    artifactLocation: { uri: displayPath(diagnostic.file).split("/").map(encodeURIComponent).join("/") },
    region: { startLine: line, startColumn: column, endLine, endColumn },
  };
  const { definition } = diagnostic;
  return {
    ruleId: diagnostic.rule,
    ruleIndex,
    level: LEVELS[diagnostic.severity],
    // In a SARIF message, `[text](target)` is a link.
    message: { text: fullMessageOf(diagnostic).replace(/\[([^[\]]*)\](?=\()/g, "\\[$1\\]") },
    locations: [{ physicalLocation, logicalLocations: definition && [{ fullyQualifiedName: definition }] }],
  };
}
