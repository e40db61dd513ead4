import { LotError } from "../../base/errors.js";
import { someOf } from "../../base/text.js";
import { LARGE_BYTES } from "../../broker/protocol/command.js";
import { itemKeyOf, labelOf } from "../../broker/protocol/item.js";
import type { Snapshot } from "../../broker/protocol/snapshot.js";
import { describeItem, isDefinition, type Change, type DesiredItem } from "../plan/change.js";
import { deployedAfter } from "../plan/plan-changes.js";
import { hasMaskedCredential, refersTo, swapCopyOf } from "../plan/sources.js";
import { refusal, warning, type Concern } from "./concern.js";
import { checkTemplateUsers } from "./things.js";

/**
 * The checks that every command's changes get: text that the broker would mishandle, removing what is still used, and
 * clusters.
 */
export function checkChanges(changes: readonly Change[], snapshot: Snapshot): Concern[] {
  if (changes.length === 0) return [];
  const concerns = changes.filter(isDefinition).flatMap(checkBody);
  concerns.push(...checkTemplateUsers(changes, snapshot));
  const removals = changes.filter(({ op }) => op === "remove");
  const brokerOnly = removals.length > 0 ? deployedAfter(changes, snapshot) : [];
  for (const removed of removals) {
    const users = brokerOnly.filter((held) => refersTo(held, removed)).map(labelOf);
    if (users.length > 0) concerns.push(warning(`The ${labelOf(removed)} is still used by ${someOf(users)}.`));
  }
  if (snapshot.isInCluster) {
    concerns.push(warning("This broker is part of a cluster. Whether a change reaches the other nodes is not known."));
  }
  return concerns;
}

function checkBody(change: Change): Concern[] {
  const { after = "" } = change;
  const concerns: Concern[] = [];
  if (hasMaskedCredential(after)) {
    const message = `The ${describeItem(change)} has a credential that is only * characters, which would replace the real one.`;
    concerns.push(refusal(message, 'Write GET SECRET "NAME" in its place. --force sends it anyway.'));
  }
  if (change.kind === "route" && /^\s+ADD\s+METADATA\b/m.test(after)) {
    const message = `The ${describeItem(change)} has an ADD METADATA block, which only the vendor's templates have and the broker rejects.`;
    concerns.push(refusal(message, "Delete the block. --force sends it anyway."));
  }
  if (Buffer.byteLength(after) > LARGE_BYTES) {
    concerns.push(
      warning(`The ${describeItem(change)} is over 1 MiB. How large a command the broker takes is not known.`),
    );
  }
  return concerns;
}

/**
 * Refuses a rule that has the name of another rule's temporary copy, since replacing that one would remove it.
 * `--force` does not apply.
 */
export function refuseSwapNames(wanted: readonly DesiredItem[]): void {
  const itemKeys = new Set(wanted.map(itemKeyOf));
  const rule = wanted.find((each) => each.kind === "rule" && itemKeys.has(itemKeyOf(swapCopyOf(each))));
  if (!rule) return;
  const { name } = swapCopyOf(rule);
  const message = `The name ${name} is needed for the copy that guards ${describeItem(rule)} while it is replaced.`;
  throw new LotError("refused", message, { hint: `Rename the rule ${name}.` });
}
