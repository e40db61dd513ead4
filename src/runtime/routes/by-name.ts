// The ways in which an action or a model reaches a route by name.
import { isDatabaseRoute, routeTypeOf } from "../../project/routes/route-types.js";
import type { Run } from "../run.js";
import { asString, type Payload } from "../values/value.js";
import { forward, outboundOf, runEvent } from "./events.js";

export function triggerRoute(routeName: string, name: string, data: Payload, caller: Run): void {
  const route = caller.need("route", routeName);
  const block =
    route.blocks.find((each) => each.name?.text === name) ??
    caller.fail(`\`${routeName}\` has no event or mapping \`${name}\`.`);
  const input = { topic: caller.message?.topic ?? "", payload: asString(data) };
  const run = caller.within(route, caller.message, caller.matches);
  if (block.type.text === "EVENT") runEvent(route, block, input, run);
  else {
    const direction = block.blocks.length === 0 ? outboundOf(route, block, run) : undefined;
    forward(route, block, direction ?? caller.decline(`\`TRIGGER\` of the mapping \`${name}\``), input, run);
  }
}

export function storeRow(routeName: string, table: string, row: string | undefined, run: Run): void {
  const route = run.need("route", routeName);
  const type = routeTypeOf(route);
  if (type && !isDatabaseRoute(route) && type.name !== "REST_API") {
    run.notice("dropped-row");
    return;
  }
  run.send({ kind: "row", owner: routeName, name: table, fields: row === undefined ? {} : { row } });
}
