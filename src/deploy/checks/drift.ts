// Protects what someone else has put on the broker, such as a hotfix.
import { someOf } from "../../base/text.js";
import { itemKeyOf, labelOf } from "../../broker/protocol/item.js";
import type { LastSent } from "../history/last-sent.js";
import type { Change } from "../plan/change.js";
import { refusal, warning, type Concern } from "./concern.js";

export function refuseDrift(changes: readonly Change[]): Concern[] {
  const drifted = changes.filter(({ isDrifted }) => isDrifted).map(labelOf);
  if (drifted.length === 0) return [];
  return [
    refusal(
      `Someone has changed or removed ${someOf(drifted, 10)} on the broker since the last deploy from here, and this would undo that.`,
      "`lot pull --force` takes the broker's text into the project. --force goes on, and their change is lost.",
    ),
  ];
}

/** As `refuseDrift`, and names what would be replaced or removed although nothing shows whether it has drifted. */
export function checkDrift(
  changes: readonly Change[],
  lastSent: LastSent,
  isReadable: (change: Change) => boolean,
): Concern[] {
  const replaced = changes.filter(({ before, isDrifted }) => before !== undefined && !isDrifted);
  const unrecorded = replaced.filter((change) => !lastSent.has(itemKeyOf(change)) && change.reason === undefined);
  const unreadable = replaced.filter((change) => lastSent.has(itemKeyOf(change)) && !isReadable(change));
  const cannotTell = (unknown: readonly Change[], why: string, hint?: string): Concern[] =>
    unknown.length > 0
      ? [
          warning(
            `lot cannot tell whether someone has changed ${someOf(unknown.map(labelOf))} on the broker: ${why}.`,
            hint,
          ),
        ]
      : [];
  return [
    ...refuseDrift(changes),
    ...cannotTell(
      unrecorded,
      "there is no history of a deploy of that from here",
      "In CI, keep .lot/history/ and .lot/seen/ between jobs.",
    ),
    ...cannotTell(unreadable, "the broker does not show the text"),
  ];
}
