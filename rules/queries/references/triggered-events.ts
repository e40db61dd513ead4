import { memoize } from "../../../src/base/memoize.js";
import { eventNameOf } from "../../../src/language/references.js";
import type { Project } from "../../../src/project/project.js";
import { unreadTextsOf } from "../../../src/project/unread-text.js";
import { findStatements } from "../../../src/syntax/tree/find.js";
import { treeOf } from "../../../src/syntax/tree/walk.js";

/** Whether the project may fire the event with `TRIGGER`, from a panel or a broken definition too. */
export function mayBeTriggered(project: Project, route: string, event: string): boolean {
  const targets = triggerTargetsOf(project);
  return (
    project.extent === "fragment" || [`${route}/${event}`, `${route}/`, event].some((target) => targets.has(target))
  );
}

const triggerTargetsOf = memoize((project: Project): ReadonlySet<string> => {
  const trees = project.entries.flatMap(({ definition }) => treeOf(definition) ?? []);
  const inStatements = trees
    .flatMap((tree) => findStatements(tree, "trigger-route"))
    .map((statement) => `${statement.route.text}/${eventNameOf(statement)?.text ?? ""}`);
  // What a panel triggers is among its mentions.
  return new Set([...inStatements, ...unreadTextsOf(project).flatMap(({ mentions }) => mentions)]);
});
