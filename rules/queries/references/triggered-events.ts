import { memoize } from "../../../src/base/memoize.js";
import type { Project } from "../../../src/project/project.js";
import type { Name, StatementOf } from "../../../src/syntax/tree/tree.js";
import { statementsOf, withoutBrackets } from "../../../src/syntax/tree/walk.js";

/** The event or mapping that a `TRIGGER` names; undefined if that is computed at run time. */
export function eventNameOf(statement: StatementOf<"trigger-route">): Name | undefined {
  const event = withoutBrackets(statement.event);
  if (event.kind === "string")
    return { text: event.text, span: { start: event.span.start + 1, end: event.span.end - 1 } };
  return event.kind === "name" ? event.name : undefined;
}

/** Whether the project may fire the event with `TRIGGER`, from a panel or a broken definition too. */
export function mayBeTriggered(project: Project, route: string, event: string): boolean {
  const targets = triggerTargetsOf(project);
  return (
    project.extent === "fragment" || [`${route}/${event}`, `${route}/`, event].some((target) => targets.has(target))
  );
}

const triggerTargetsOf = memoize((project: Project): ReadonlySet<string> => {
  const targets = project.cells
    .flatMap(({ parsed }) => parsed.definitions)
    .flatMap((definition) => {
      if ("mentions" in definition) return [...definition.mentions];
      const triggers = statementsOf(definition).filter((statement) => statement.kind === "trigger-route");
      return triggers.map((statement) => `${statement.route.text}/${eventNameOf(statement)?.text ?? ""}`);
    });
  return new Set(targets);
});
