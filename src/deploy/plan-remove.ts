import { LotError } from "../base/errors.js";
import { closestWord } from "../base/near-miss.js";
import { nameOf } from "../broker/connect/address.js";
import { canonicalKindOf, itemKeyOf, labelOf, type BrokerItem } from "../broker/protocol/item.js";
import { mayHold } from "../broker/protocol/snapshot.js";
import { takeSnapshot } from "../broker/state/take-snapshot.js";
import { isBuiltInRule } from "../language/access/built-in-rules.js";
import type { Planner } from "./broker-plan.js";
import { overridden, refusal } from "./checks/concern.js";
import { checkChanges } from "./checks/check-changes.js";
import { checkLockout } from "./checks/lockout.js";
import { checkOwnership } from "./checks/ownership.js";
import { lastSentOf } from "./history/last-sent.js";
import { removalOf } from "./plan/compare.js";
import { withChildren } from "./plan/thing-children.js";

/** Plans the removal of one item. Without `mustExist`, as in a fleet, a broker that lacks the item gets an empty plan. */
export function removePlanner(
  item: BrokerItem,
  { isForced, mustExist }: { isForced: boolean; mustExist: boolean },
): Planner {
  return async (session, broker, history) => {
    const kinds = item.kind === "rule" ? (["rule"] as const) : (["action", "model"] as const);
    const snapshot = await takeSnapshot(session, { items: [item], kinds });
    const held = snapshot.held.get(itemKeyOf(item));
    const mayExist = mayHold(item, snapshot);
    if (!mayExist && mustExist) {
      const others = [...snapshot.held.values()].filter(
        (each) => !each.isUnconfirmed && canonicalKindOf(each.kind) === canonicalKindOf(item.kind),
      );
      const guess = closestWord(
        item.name,
        others.map(({ name }) => name),
      );
      throw new LotError("refused", `${nameOf(broker)} has no ${labelOf(item)}.`, {
        hint: guess === undefined ? "`lot status` lists what it holds." : `Did you mean \`${guess}\`?`,
      });
    }
    const changes = withChildren(mayExist ? [removalOf(item, snapshot, lastSentOf(history))] : [], snapshot);
    const concerns = [
      ...checkOwnership(changes),
      ...checkLockout(changes, snapshot, broker.username),
      ...checkChanges(changes, snapshot),
    ];
    if (mayExist && isBuiltInRule(held ?? item, snapshot.version)) {
      const message = `${item.name} is one of the broker's own rules. With no matching rule the broker denies, so removing it can cut off every client.`;
      concerns.unshift(refusal(message, "Add a rule with a lower number to override it. --force removes it anyway."));
    }
    return {
      changes,
      unchanged: 0,
      brokerOnly: [],
      snapshot,
      wanted: [],
      concerns: overridden(concerns, isForced),
      diagnostics: [],
    };
  };
}
