import { lot } from "../../src/base/dedent.js";
import { blocksOfType } from "../../src/project/routes/route-types.js";
import { settingOf } from "../../src/syntax/tree/settings.js";
import { defineRule } from "../define-rule.js";
import { routesOfType } from "../queries/route-blocks.js";

/** For each type of route, the key that makes a query a write, and such a query. */
const WRITES = [
  { type: "MONGODB", key: "document", example: "CLEAN:{collection: readings, document: {value.json}}" },
  { type: "FILE_STORAGE", key: "data", example: "CLEAN:{table: readings, data: {value.json}}" },
];

export default defineRule({
  id: "query-stores-nothing",
  severity: "warning",
  summary: "The query of a MongoDB or file storage event is a read, and its result goes nowhere.",
  why: "MongoDB inserts only with `document:`, and file storage writes only with `data:`, each at the top level of the query. The broker runs anything else as a read.",
  needsContext: true,
  examples: { bad: storing("row"), good: storing("data") },
  check({ definitions, report }) {
    for (const { type, key, example } of WRITES) {
      for (const event of routesOfType(definitions, type).flatMap((route) => blocksOfType(route, "EVENT"))) {
        const query = settingOf(event, "QUERY");
        if (query?.value.kind !== "string" || settingOf(event, "DESTINATION_TOPIC")) continue;
        // A placeholder may bring the whole query.
        if (/^(?:CLEAN:)?\s*\{[\w.]+\}\s*$/.test(query.value.text) || topLevelKeysOf(query.value.text).has(key))
          continue;
        report({
          span: query.key.span,
          message: `This query has no \`${key}:\` at its top level, so it is a read, and nothing is stored.`,
          help: `Write it like \`"${example}"\`. For a read, add a \`DESTINATION_TOPIC\`.`,
        });
      }
    }
  },
});

function topLevelKeysOf(query: string): Set<string> {
  const keys = new Set<string>();
  let depth = 0;
  for (const [token, key] of query.matchAll(/[{}]|\b(\w+)["']?\s*:/g)) {
    if (key === undefined) depth += token === "{" ? 1 : -1;
    else if (depth === 1) keys.add(key);
  }
  return keys;
}

function storing(key: string): string {
  return lot`
    DEFINE ROUTE KilnFiles WITH TYPE FILE_STORAGE
        ADD FILE_STORAGE_CONFIG
            WITH STORAGE_DIR "history"
        ADD EVENT SaveFiring
            WITH SOURCE_TOPIC "kiln/firing"
            WITH QUERY "CLEAN:{table: firings, ${key}: {value.json}}"`;
}
