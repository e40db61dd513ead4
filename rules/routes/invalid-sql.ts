import { counted } from "../../src/base/text.js";
import { blocksOfType, routeTypeOf } from "../../src/project/routes/route-types.js";
import { settingOf } from "../../src/syntax/tree/settings.js";
import { defineRule, type Finding } from "../define-rule.js";
import { routeInserting } from "../examples.js";
import { ofKind } from "../queries/nodes.js";

export default defineRule({
  id: "invalid-sql",
  severity: "warning",
  summary: "A SQL query has an open quote or bracket, more or fewer values than columns, or a date outside quotes.",
  why: "The route loads, and the database refuses the query at each message. `lot` checks only these faults, and no other SQL.",
  examples: { bad: routeInserting("'{payload.json.peak}"), good: routeInserting("'{payload.json.peak}'") },
  check({ definitions, report }) {
    for (const route of ofKind(definitions, "route").filter((each) => routeTypeOf(each)?.family === "sql")) {
      for (const event of blocksOfType(route, "EVENT")) {
        const query = settingOf(event, "QUERY");
        const fault = query?.value.kind === "string" ? faultOf(query.value.text) : undefined;
        if (query && fault) report({ span: query.key.span, ...fault });
      }
    }
  },
});

/** Strings, quoted names and comments. */
const TEXT = /'[^']*'|"[^"]*"|`[^`]*`|--.*|\/\*[^]*?\*\//g;

function faultOf(query: string): Omit<Finding, "span"> | undefined {
  // Dialects differ in these escapes, strings and comments.
  if (/\\|\$\w*\$|#|\/\//.test(query.replace(TEXT, (text) => (text.includes("\\") ? "\\" : "")))) return undefined;
  const code = query.replace(TEXT, "_");
  if (code.includes("'"))
    return { message: "A `'` in this query never closes.", help: "Close it. Inside a SQL string, write `''` for one." };
  if (code.split("(").length !== code.split(")").length)
    return { message: "The brackets of this query do not pair up.", help: "Add the one that is missing." };
  const date = /\{timestamp(?:\.iso|\.utc)?\}/.exec(code)?.[0];
  if (date)
    return { message: `\`${date}\` becomes a date, which SQL takes only in quotes.`, help: `Write \`'${date}'\`.` };

  const [, columns, rest] = /^\s*INSERT\s+INTO\s[^(]*\(([^()]*)\)\s*VALUES\s*\(([^]*)/i.exec(code) ?? [];
  const values = valuesIn(rest ?? "");
  // A placeholder outside quotes may bring a list.
  if (columns === undefined || columns.includes("{") || values.some((value) => value.includes("{"))) return undefined;
  const count = columns.split(",").length;
  if (count === values.length) return undefined;
  return {
    message: `This query names ${counted(count, "column")}, and gives ${counted(values.length, "value")}.`,
    help: "Give one value for each column.",
  };
}

/** The items of a list, up to the bracket that closes it. */
function valuesIn(text: string): string[] {
  const values: string[] = [];
  let [depth, start] = [0, 0];
  for (const { 0: mark, index } of text.matchAll(/[(),[\]]/g)) {
    if (mark !== ",") depth += "([".includes(mark) ? 1 : -1;
    if (depth > 0 || (depth === 0 && mark !== ",")) continue;
    values.push(text.slice(start, index));
    start = index + 1;
    if (depth < 0) break;
  }
  return values;
}
