// Every place where the name of a definition is written.
import { groupBy } from "../../base/group-by.js";
import { keyOf, KINDS_IN_ORDER, type DefinitionKind } from "../../base/kinds.js";
import { memoize } from "../../base/memoize.js";
import type { Span } from "../../base/span.js";
import { referencesOf, toolTargetsOf } from "../../language/references.js";
import { variablesOf } from "../../language/variables.js";
import { findScriptHeader } from "../../source/script-header.js";
import { findExpressions, findStatements } from "../../syntax/tree/find.js";
import { nameInString, namesIn } from "../../syntax/tree/names.js";
import { settingOf } from "../../syntax/tree/settings.js";
import type { Action, Agent, Definition, Name, Route, StatementOf } from "../../syntax/tree/tree.js";
import { treeOf } from "../../syntax/tree/walk.js";
import type { Entry, Project } from "../project.js";

export interface NameOccurrence {
  readonly kind: DefinitionKind;
  readonly name: string;
  /** `span` is a range of its cell's text. `writtenPlaceOf` tells where that is, for the child of a Thing. */
  readonly entry: Entry;
  readonly span: Span;
  /** `DEFINE` for the definition's own name, else the words that lead up to it. */
  readonly via: string;
  /** False where the word may mean something else. */
  readonly isCertain: boolean;
}

export function nameOccurrencesOf(project: Project, kind: DefinitionKind, name: string): readonly NameOccurrence[] {
  return occurrencesByKey(project).get(keyOf({ kind, name })) ?? [];
}

const occurrencesByKey = memoize((project: Project) => groupBy(project.entries.flatMap(nameOccurrencesIn), keyOf));

export const nameOccurrencesIn = memoize((entry: Entry): readonly NameOccurrence[] => {
  const at = (kind: DefinitionKind, { text, span }: Name, via: string, isCertain = true): NameOccurrence => {
    return { kind, name: text, entry, span, via, isCertain };
  };
  const own = entry.definition?.name ?? {
    text: entry.name,
    span: findScriptHeader(entry.cell.text)?.span ?? entry.header,
  };
  const tree = treeOf(entry.definition);
  return [
    at(entry.kind, own, "DEFINE"),
    ...(tree ? referencesOf(tree) : []).map(({ kind, name, span, via }) => at(kind, { text: name, span }, via)),
    ...(tree ? routesWithStatusRead(tree) : []).map((name) => at("route", name, "a status field")),
    ...(tree?.kind === "agent" ? otherSettingsOf(tree) : []).flatMap((name) =>
      KINDS_IN_ORDER.map((kind) => at(kind, name, "a setting of an agent", false)),
    ),
  ];
});

/** A bare name before a dot is a route, as in `Oven.connection`, unless it is a variable. */
export function routesWithStatusRead(definition: Definition): Name[] {
  if (definition.kind !== "action") return [];
  return findExpressions(definition, "access").flatMap(({ target }) =>
    target.kind === "name" && !variablesOf(definition).has(target.name.text) ? target.name : [],
  );
}

function otherSettingsOf(agent: Agent): Name[] {
  const outputModel = settingOf(agent, "OUTPUT_MODEL")?.value;
  return [...toolTargetsOf(agent), ...(outputModel?.kind === "string" ? [nameInString(outputModel)] : [])].flatMap(
    (name) => namesIn(name, "."),
  );
}

/** Each `CALL ACTION` of an action, or each `TRIGGER` of a route, with the definition that it stands in. */
export function statementsNaming<Kind extends "call-action" | "trigger-route">(
  project: Project,
  { kind, name }: Action | Route,
  statementKind: Kind,
): { entry: Entry; caller: Definition; statement: StatementOf<Kind> }[] {
  const entries = new Set(nameOccurrencesOf(project, kind, name.text).map(({ entry }) => entry));
  const isNaming = (statement: StatementOf<"call-action" | "trigger-route">): boolean =>
    (statement.kind === "call-action" ? statement.action : statement.route).text === name.text;
  return [...entries].flatMap((entry) => {
    const caller = treeOf(entry.definition);
    return caller
      ? findStatements(caller, statementKind)
          .filter(isNaming)
          .map((statement) => ({ entry, caller, statement }))
      : [];
  });
}
