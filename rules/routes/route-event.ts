import { lot } from "../../src/base/dedent.js";
import type { Project } from "../../src/project/project.js";
import { missingKeysOf } from "../../src/project/routes/missing-keys.js";
import { blocksOfType, isDatabaseRoute, isDeviceRoute, routeTypeOf } from "../../src/project/routes/route-types.js";
import { settingOf, textOf } from "../../src/syntax/tree/settings.js";
import type { Block, Route } from "../../src/syntax/tree/tree.js";
import { defineRule, type Finding } from "../define-rule.js";
import { ofKind } from "../queries/nodes.js";
import { mayBeTriggered } from "../queries/references/triggered-events.js";

const ADD_DESTINATION = 'Add `WITH DESTINATION_TOPIC "…"`.';

export default defineRule({
  id: "route-event",
  severity: "error",
  summary: "An event of a database or device route never runs, or has nowhere to put its result.",
  why: "With `EVERY` and no `DESTINATION_TOPIC` the whole route fails to load. An event that nothing starts, and a `SELECT` whose rows go nowhere, are warnings.",
  needsContext: true,
  examples: { bad: eventOnTimer(), good: `${eventOnTimer()}\n        WITH DESTINATION_TOPIC "kiln/firings"` },
  check({ definitions, project, report }) {
    for (const route of ofKind(definitions, "route").filter((each) => isDatabaseRoute(each) || isDeviceRoute(each))) {
      for (const event of blocksOfType(route, "EVENT")) {
        const finding = findingOf(project, route, event);
        if (finding) report(finding);
      }
    }
  },
});

function findingOf(project: Project, route: Route, event: Block): Finding | undefined {
  const { span, text: name } = event.name ?? event.type;
  if (missingKeysOf(route, event).length > 0) {
    return {
      span,
      message: `\`${name}\` has \`EVERY\` but no \`DESTINATION_TOPIC\`, so the route does not load.`,
      help: ADD_DESTINATION,
    };
  }
  if (!settingOf(event, "SOURCE_TOPIC", "EVERY") && !mayBeTriggered(project, route.name.text, name)) {
    const help = "Give it a `SOURCE_TOPIC` or an `EVERY`, or fire it from an action with `TRIGGER`.";
    return { span, message: `Nothing starts the event \`${name}\`.`, help, severity: "warning" };
  }
  if (routeTypeOf(route)?.family === "sql" && !settingOf(event, "DESTINATION_TOPIC") && selectsRows(event)) {
    return {
      span,
      message: `The rows that \`${name}\` selects go nowhere.`,
      help: ADD_DESTINATION,
      severity: "warning",
    };
  }
  return undefined;
}

/** `SELECT … INTO` writes a table, and needs no destination. */
function selectsRows(event: Block): boolean {
  const query = textOf(settingOf(event, "QUERY")?.value) ?? "";
  if (!/^\s*SELECT\b/i.test(query)) return false;
  const words = outermostWordsOf(query);
  return words.has("FROM") && !words.has("INTO");
}

/** In capitals, less those in quotes or brackets: the `FROM` of `EXTRACT(EPOCH FROM now())` reads no table. */
function outermostWordsOf(query: string): Set<string> {
  const words = new Set<string>();
  let depth = 0;
  for (const [token] of query.matchAll(/'[^']*'|[()]|\w+/g)) {
    if (token === "(") depth++;
    else if (token === ")") depth--;
    else if (depth === 0) words.add(token.toUpperCase());
  }
  return words;
}

function eventOnTimer(): string {
  return lot`
    DEFINE ROUTE KilnHistory WITH TYPE POSTGRESQL
        ADD SQL_CONFIG
            WITH SERVER "db.example"
        ADD EVENT CountFirings
            WITH EVERY 1 HOUR
            WITH QUERY "SELECT count(*) FROM firing"`;
}
