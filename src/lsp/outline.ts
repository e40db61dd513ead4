// Lists what a document or the workspace holds: definitions, and the tests of its scenarios.
import { pathToFileURL } from "node:url";
import { SymbolKind, type DocumentSymbol, type SymbolInformation } from "vscode-languageserver";
import type { DefinitionKind } from "../base/kinds.js";
import type { Entry } from "../project/project.js";
import { scenarioTestsOf } from "../project/references/data-files.js";
import { nameOccurrencesIn } from "../project/references/names.js";
import { writtenPlaceOf } from "../project/references/written-places.js";
import { positionIn } from "../source/diagnostic-at.js";
import { isScenarioFile } from "../workspace/find-files.js";
import type { Scenario } from "./protocol.js";
import type { Session } from "./session.js";

const KINDS: Partial<Record<DefinitionKind, SymbolKind>> = {
  action: SymbolKind.Function,
  model: SymbolKind.Struct,
  route: SymbolKind.Interface,
  rule: SymbolKind.Key,
  thing: SymbolKind.Class,
  python: SymbolKind.Module,
};

export function documentSymbols(session: Session, uri: string): (DocumentSymbol & SymbolInformation)[] {
  return (session.subjectOf(uri)?.cells ?? [])
    .flatMap(({ entries }) => entries)
    .filter(({ name }) => name.trim() !== "")
    .map((entry) => {
      const location = session.locationOf(entry);
      const { range: selectionRange } = session.locationOf({ cell: entry.cell, span: nameSpanOf(entry) });
      return {
        name: entry.name,
        detail: entry.kind,
        kind: kindOf(entry),
        range: location.range,
        selectionRange,
        location,
      };
    });
}

/** Those whose name has the letters of `query` in that order. The children of Things are among them. */
export function workspaceSymbols(session: Session, query: string): SymbolInformation[] {
  const letters = Array.from(query.toLowerCase());
  const isWanted = ({ name }: Entry): boolean => {
    const lower = name.toLowerCase();
    let from = 0;
    return letters.every((letter) => (from = lower.indexOf(letter, from) + 1) > 0);
  };
  return session.projects.reload().flatMap(({ project }) =>
    project.entries.filter(isWanted).map((entry) => ({
      name: entry.name,
      kind: kindOf(entry),
      containerName: entry.kind,
      location: session.locationOf(writtenPlaceOf(project, entry, nameSpanOf(entry))),
    })),
  );
}

export function scenarios(session: Session): Scenario[] {
  return session.projects.reload().flatMap(({ project }) =>
    project.dataFiles
      .filter(({ path }) => isScenarioFile(path))
      .map((file) => ({
        uri: pathToFileURL(file.path).href,
        root: project.root,
        tests: scenarioTestsOf(file).map(({ text, cell, span }) => ({
          name: text,
          line: positionIn(cell, span.start).line - 1,
        })),
      })),
  );
}

function kindOf({ kind }: Entry): SymbolKind {
  return KINDS[kind] ?? SymbolKind.Object;
}

function nameSpanOf(entry: Entry): Entry["span"] {
  return nameOccurrencesIn(entry)[0]?.span ?? entry.header;
}
