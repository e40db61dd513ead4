import { lot } from "../../src/base/dedent.js";
import { routeTypeOf } from "../../src/project/routes/route-types.js";
import type { Route } from "../../src/syntax/tree/tree.js";
import { defineRule } from "../define-rule.js";
import { ofKind } from "../queries/nodes.js";
import { valueProblemsOf, type ValueProblem } from "../queries/routes/setting-values.js";

export default defineRule({
  id: "route-value",
  severity: "warning",
  summary: "A setting of a route has a value of the wrong type, or outside its range or its choices.",
  why: "The broker may refuse the route, fall back on a default, or fail at each poll. What the protocol itself cannot have, such as the port 70502 or the IP address 10.0.0.256, is an error. A value from `GET ENV` or `GET SECRET` is not judged.",
  examples: { bad: routeWithHost("fan.example:502"), good: routeWithHost("fan.example") },
  check({ definitions, report }) {
    for (const route of ofKind(definitions, "route")) {
      for (const problem of valueProblemsOf(route)) {
        if (problem.finding && !hasOtherRule(route, problem)) report(problem.finding);
      }
    }
  },
});

/** `invalid-tag` has all the values of tags, `opcua-config` the ranges of its block, and `route-config` a bridge's direction. */
function hasOtherRule(route: Route, { block: { type }, isOutOfRange }: ValueProblem): boolean {
  const routeType = routeTypeOf(route);
  if (type.text === "TAG") return true;
  const isBridgeMapping = routeType?.family === "bridge" && type.text === "MAPPING";
  return isOutOfRange && (isBridgeMapping || (routeType?.name === "OPCUA" && type.text === "OPCUA_CONFIG"));
}

function routeWithHost(host: string): string {
  return lot`
    DEFINE ROUTE KilnFan WITH TYPE MODBUS_TCP
        ADD MODBUS_CONFIG
            WITH HOST "${host}"`;
}
