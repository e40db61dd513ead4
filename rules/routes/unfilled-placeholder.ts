import { shifted } from "../../src/base/span.js";
import { placeholdersIn } from "../../src/language/literals/placeholder.js";
import type { Project } from "../../src/project/project.js";
import { blocksOfType, routeTypeOf } from "../../src/project/routes/route-types.js";
import { settingOf, stringsIn } from "../../src/syntax/tree/settings.js";
import type { Block, Route, Setting } from "../../src/syntax/tree/tree.js";
import { blocksUnder } from "../../src/syntax/tree/walk.js";
import { defineRule, type Finding } from "../define-rule.js";
import { routeInserting } from "../examples.js";
import { ofKind } from "../queries/nodes.js";
import { mayBeTriggered } from "../queries/references/triggered-events.js";

export default defineRule({
  id: "unfilled-placeholder",
  severity: "warning",
  summary: "An event has a parameter such as `$1`, or a placeholder that nothing fills in.",
  why: "The broker pastes text into a query, and binds no parameters. An event that only a timer starts has no message, and a JSON key needs `json` in its placeholder.",
  needsContext: true,
  examples: { bad: routeInserting("$1"), good: routeInserting("'{payload.json.peak}'") },
  check({ definitions, project, report }) {
    for (const route of ofKind(definitions, "route")) {
      const type = routeTypeOf(route);
      for (const event of type ? blocksOfType(route, "EVENT") : []) {
        // In Snowflake, `$1` is a column and `@name` a stage.
        if (type?.family === "sql" && type.name !== "SNOWFLAKE") boundParameters(event).forEach(report);
        unfilledPlaceholders(project, route, event).forEach(report);
      }
      for (const block of type ? blocksUnder(route.blocks) : [])
        block.settings.flatMap(foreignPlaceholders).forEach(report);
    }
  },
});

/** SQL that has parameters or variables of its own. */
const DECLARES =
  /\b(?:PREPARE|DECLARE|FUNCTION|PROCEDURE)\b|\b(?:SET|INTO|SELECT)\s+@|\b(?:EXEC|EXECUTE|CALL)\b[^@]{0,999}@|:=|\$\w*\$/i;

/** Strings and comments, which are passed over, and a parameter in the place of a value. */
const TEXT_OR_PARAMETER =
  /'[^']*'|--.*|\/\*.*?\*\/|(?:[(,=<>]|\b(?:LIMIT|OFFSET|LIKE|BETWEEN|AND)\b)\s*(\$\d+|[:@][A-Za-z_]\w*|%s|\?(?![|&]))(?![\w.])/gi;

function boundParameters(event: Block): Finding[] {
  const query = settingOf(event, "QUERY");
  if (query?.value.kind !== "string" || DECLARES.test(query.value.raw)) return [];
  const { raw, span } = query.value;
  const match = [...raw.matchAll(TEXT_OR_PARAMETER)].find(({ 1: parameter }) => parameter);
  if (!match?.[1]) return [];
  const end = match.index + match[0].length;
  return [
    {
      span: shifted({ start: end - match[1].length, end }, span.start + 1),
      message: `Nothing fills in \`${match[1]}\`: a route has no bound parameters.`,
      help: "Write a placeholder, such as `'{payload.json.name}'`.",
    },
  ];
}

/** How other tools write a placeholder, each with LoT's way. */
const FOREIGN: readonly (readonly [RegExp, string])[] = [
  [/\{\{ ?((?:payload|value|topic|timestamp|env|secret)\.[\w.]+) ?\}\}/, "{$1}"],
  [/(?<=['/=])\$\{((?:payload|topic|timestamp)[\w.]*)\}/, "{$1}"],
  [/^\$\{([A-Z][A-Z\d_]*)\}$/, "{env.$1}"],
  [/\{topic\[(\d+)\]\}/, "{topic.$1}"],
  [/\{(?:msg\.payload|msg|message|json)\.([\w.]+)\}/, "{payload.json.$1}"],
];

function foreignPlaceholders({ value }: Setting): Finding[] {
  return stringsIn(value).flatMap(({ raw, span }) =>
    FOREIGN.flatMap(([pattern, form]) => {
      const match = pattern.exec(raw);
      if (!match) return [];
      return {
        span: shifted({ start: 0, end: match[0].length }, span.start + 1 + match.index),
        message: "A route does not write a placeholder this way.",
        help: `Write \`${form.replace("$1", match[1] ?? "")}\`.`,
      };
    }),
  );
}

function unfilledPlaceholders(project: Project, route: Route, event: Block): Finding[] {
  const name = event.name?.text ?? "";
  return placeholdersIn(event).flatMap(({ text, span: { start, end } }): Finding[] => {
    const [head = "", second] = text.split(".");
    if (!/^(?:payload|value|topic|source_topic)$/.test(head)) return [];
    const span = { start: start - 1, end: end + 1 };
    if (
      settingOf(event, "EVERY") &&
      !settingOf(event, "SOURCE_TOPIC") &&
      !mayBeTriggered(project, route.name.text, name)
    ) {
      const message = `Nothing fills in \`{${text}}\`: only a timer starts \`${name}\`, so it has no message.`;
      return [{ span, message, help: "Start the event with `SOURCE_TOPIC` in the place of `EVERY`." }];
    }
    if (head.endsWith("topic") || second === undefined || second === "json" || second === "csv") return [];
    const help = `Write \`{${head}.json${text.slice(head.length)}}\`.`;
    return [{ span, message: `\`{${text}}\` is not a placeholder that the broker is known to fill in.`, help }];
  });
}
