import { memoize } from "../../../src/base/memoize.js";
import { eventNameOf } from "../../../src/language/references.js";
import { resolveDefinition } from "../../../src/project/lookup.js";
import type { Project } from "../../../src/project/project.js";
import { unreadTextsOf } from "../../../src/project/unread-text.js";
import { findStatements } from "../../../src/syntax/tree/find.js";
import type { Route, StatementOf } from "../../../src/syntax/tree/tree.js";
import { treeOf, withoutBrackets } from "../../../src/syntax/tree/walk.js";

/** Whether the project may fire the event with `TRIGGER`, from a panel or a broken definition too. */
export function mayBeTriggered(project: Project, route: string, event: string): boolean {
  const targets = triggerTargetsOf(project);
  return (
    project.extent === "fragment" || [`${route}/${event}`, `${route}/`, event].some((target) => targets.has(target))
  );
}

export const eventNamesOf = memoize(({ blocks }: Route) => new Set(blocks.flatMap(({ name }) => name?.text ?? [])));

/** The event that a `TRIGGER` names after `TO`, if it names none after `FOR`. */
export function eventSentAsData(project: Project, statement: StatementOf<"trigger-route">): string | undefined {
  const route = resolveDefinition(project, "route", statement.route.text);
  const data = withoutBrackets(statement.data);
  if (!route || data.kind !== "string" || !eventNamesOf(route).has(data.text)) return undefined;
  return eventNamesOf(route).has(eventNameOf(statement)?.text ?? "") ? undefined : data.text;
}

const triggerTargetsOf = memoize((project: Project): ReadonlySet<string> => {
  const trees = project.entries.flatMap(({ definition }) => treeOf(definition) ?? []);
  const inStatements = trees
    .flatMap((tree) => findStatements(tree, "trigger-route"))
    .map((statement) => `${statement.route.text}/${eventNameOf(statement)?.text ?? ""}`);
  // What a panel triggers is among its mentions.
  return new Set([...inStatements, ...unreadTextsOf(project).flatMap(({ mentions }) => mentions)]);
});
