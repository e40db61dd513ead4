import { someOf } from "../../base/text.js";
import { itemKeyOf } from "../../broker/protocol/item.js";
import { isThingTemplate, type Snapshot } from "../../broker/protocol/snapshot.js";
import type { Change } from "../plan/change.js";
import { deployedAfter } from "../plan/plan-changes.js";
import { refersTo, type ItemWithSource } from "../plan/sources.js";
import { warning, type Concern } from "./concern.js";

/** A changed template redeploys every root that uses it, also one that the plan does not list. */
export function checkTemplateUsers(changes: readonly Change[], snapshot: Snapshot): Concern[] {
  const templates = changes.filter(({ op, reason, after }) => op === "update" && !reason && isThingTemplate(after));
  if (templates.length === 0) return [];
  const planned = new Set(changes.map(itemKeyOf));
  const things = deployedAfter(changes, snapshot).filter(({ kind }) => kind === "thing");
  return templates.flatMap((template) => {
    const users = new Set<ItemWithSource>([template]);
    for (const used of users) for (const thing of things) if (refersTo(thing, used)) users.add(thing);
    const others = [...users].filter((user) => !planned.has(itemKeyOf(user)) && !isThingTemplate(user.source));
    const names = someOf(
      others.map(({ name }) => name),
      10,
    );
    return others.length > 0
      ? warning(`The template ${template.name} is also used by ${names} on the broker, which will change with it.`)
      : [];
  });
}
