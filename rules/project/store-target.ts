import { lot } from "../../src/base/dedent.js";
import { resolveDefinition } from "../../src/project/lookup.js";
import { isDatabaseRoute, routeTypeOf } from "../../src/project/routes/route-types.js";
import { findStatements } from "../../src/syntax/tree/find.js";
import { defineRule } from "../define-rule.js";

export default defineRule({
  id: "store-target",
  severity: "error",
  summary: "`STORE IN` names a route that is no database, file store or `REST_API`.",
  why: "The broker drops the row, and shows no error.",
  examples: {
    bad: storingIn("MQTT_BRIDGE", "SOURCE_CONFIG", "BROKER SELF"),
    good: storingIn("FILE_STORAGE", "FILE_STORAGE_CONFIG", 'STORAGE_DIR "history"'),
  },
  check({ definitions, project, report }) {
    for (const definition of definitions) {
      for (const { verb, route: name } of findStatements(definition, "storage")) {
        const route = verb === "store" ? resolveDefinition(project, "route", name.text) : undefined;
        const type = route && routeTypeOf(route);
        if (!type || isDatabaseRoute(route) || type.name === "REST_API") continue;
        report({
          span: name.span,
          message: `\`${name.text}\` is a route of type \`${route.type.text}\`, which stores nothing, so the row is dropped.`,
          help: "Name a database route. To reach this one, publish to the topic that its event, mapping or tag listens to.",
        });
      }
    }
  },
});

function storingIn(type: string, block: string, setting: string): string {
  return lot`
    DEFINE ROUTE HopperHistory WITH TYPE ${type}
        ADD ${block}
            WITH ${setting}

    DEFINE MODEL HopperStatus COLLAPSED WITH TOPIC "processed/hopper"
        ADD DOUBLE "weight" WITH TOPIC "sensors/hopper/weight" AS TRIGGER
        STORE IN "HopperHistory" WITH TABLE "weights"`;
}
