import { brokerDoes } from "../../src/language/broker-versions.js";
import { routeTypeOf } from "../../src/project/routes/route-types.js";
import { settingOf, textOf } from "../../src/syntax/tree/settings.js";
import { defineRule } from "../define-rule.js";
import { routeInserting } from "../examples.js";
import { ofKind } from "../queries/nodes.js";

export default defineRule({
  id: "sql-injection",
  severity: "warning",
  summary: "A SQL query takes text from a message without escaping it.",
  why: "Before 2.22 the broker builds a query by pasting text. It doubles single quotes only in a JSON or CSV field, which protects the field only inside quotes. Whoever may publish to the topic can then run SQL. Silent from 2.22.7, the first build that is known to escape or refuse such values.",
  examples: { bad: routeInserting("{payload.json.peak}"), good: routeInserting("CAST('{payload.json.peak}' AS REAL)") },
  check({ definitions, project, report }) {
    if (brokerDoes("escape-sql-placeholders", project.settings.brokerVersion)) return;
    const routes = ofKind(definitions, "route").filter((route) => routeTypeOf(route)?.family === "sql");
    for (const block of routes.flatMap(({ blocks }) => blocks)) {
      const query = settingOf(block, "QUERY");
      if (query?.value.kind !== "string") continue;
      const risk = firstRiskIn(query.value.raw, textOf(settingOf(block, "SOURCE_TOPIC")?.value)?.split("/") ?? []);
      if (!risk) continue;
      const start = query.value.span.start + 1 + risk.offset;
      const isOnFirstLine = query.value.raw.lastIndexOf("\n", risk.offset) === -1;
      report({
        span: isOnFirstLine ? { start, end: start + risk.placeholder.length } : query.key.span,
        message: `Before broker 2.22.7, a publisher may inject SQL through \`${risk.placeholder}\`.`,
        help: risk.help,
      });
    }
  },
});

const COMMENT_CLOSERS = new Map([
  ["--", "\n"],
  ["/*", "*/"],
]);

function firstRiskIn(
  query: string,
  filter: readonly string[],
): { offset: number; placeholder: string; help: string } | undefined {
  let isQuoted = false;
  // An apostrophe in a SQL comment opens no string.
  let commentCloser: string | undefined;
  for (const { 0: placeholder, 1: name, index } of query.matchAll(/'|--|\/\*|\*\/|\n|\\n|\{([A-Za-z_][\w.]*)\}/g)) {
    const mark = placeholder === "\\n" ? "\n" : placeholder;
    if (commentCloser !== undefined) commentCloser = mark === commentCloser ? undefined : commentCloser;
    else if (mark === "'") isQuoted = !isQuoted;
    else if (!isQuoted) commentCloser = COMMENT_CLOSERS.get(mark);
    const help = name === undefined ? undefined : remedyFor(name, isQuoted, filter);
    if (help !== undefined) return { offset: index, placeholder, help };
  }
  return undefined;
}

/** Undefined where the placeholder is safe. */
function remedyFor(name: string, isQuoted: boolean, filter: readonly string[]): string | undefined {
  if (/^(?:payload|value)(?:\.json)?$/.test(name))
    return "Publish JSON, and insert each field as `'{payload.json.name}'`.";
  if (/^(?:(?:payload|value)\.json\..+|payload\.csv\.\d+)$/.test(name)) {
    return isQuoted ? undefined : `Put it in quotes; for a number, write \`CAST('{${name}}' AS DOUBLE PRECISION)\`.`;
  }
  return isChosenByPublisher(name, filter)
    ? "Send the value in a JSON field, and insert it as `'{payload.json.name}'`."
    : undefined;
}

function isChosenByPublisher(name: string, filter: readonly string[]): boolean {
  if (name === "topic") return filter.includes("+") || filter.includes("#");
  const position = Number(/^topic\.(\d+)$/.exec(name)?.[1] ?? 0);
  return filter[position - 1] === "+" || filter.slice(0, position).includes("#");
}
