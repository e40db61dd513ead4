// The risks that a plan points out, beside each change and above the question.
import { listed, someOf } from "../../base/text.js";
import { tagsOf } from "../../project/routes/tags.js";
import { isUndoable, withChildChanges, type Change } from "./change.js";
import { definitionIn, isDisabled } from "./sources.js";

export function remarksOn(change: Change): string[] {
  const { before, after, reason } = change;
  const writable = newlyWritableTags(change);
  return [
    reason,
    writable.length > 0 &&
      `makes ${writable.length > 1 ? "tags" : "tag"} ${someOf(writable, 10)} writable: an MQTT message can then write to the device`,
    isDisabled(before?.source ?? before?.shown) && after !== undefined && !isDisabled(after)
      ? "an operator has switched it off on the broker, and this switches it on again"
      : change.isDrifted === true &&
        `someone has ${before ? "changed it on" : "removed it from"} the broker since it was last sent from here`,
    change.isUnverified === true
      ? "unverified: the broker does not show enough of it to tell whether it differs"
      : before?.isUncertain === true && "unconfirmed: the broker did not republish it, so it may be gone already",
    !isUndoable(change) &&
      `cannot be rolled back: ${before ? "its present text is not known" : "no command removes it"}`,
  ].filter((remark) => typeof remark === "string");
}

function newlyWritableTags(change: Change): string[] {
  if (change.children) return change.children.flatMap(newlyWritableTags);
  if (change.kind !== "route" || !change.after?.includes("WRITABLE")) return [];
  const writableIn = (source: string | undefined): Map<string, string> => {
    const route = definitionIn({ ...change, source });
    const tags = route?.kind === "route" ? tagsOf(route).filter(({ isWritable }) => isWritable) : [];
    return new Map(tags.map(({ mapping, name }) => [`${mapping.name?.text ?? ""}/${name}`, name]));
  };
  const earlier = writableIn(change.before?.source ?? change.before?.shown);
  return [...writableIn(change.after)].filter(([key]) => !earlier.has(key)).map(([, name]) => name);
}

/** The changes that the vendor's conventions say to ask about first, as a sentence; empty if there are none. */
export function risksOf(changes: readonly Change[]): string {
  const writes = changes.filter(({ op }) => op !== "remove");
  const kinds = (
    [
      ["route", "a route"],
      ["rule", "an access rule"],
      ["python", "Python"],
    ] as const
  )
    .filter(([kind]) => withChildChanges(writes).some((change) => change.kind === kind))
    .map(([, words]) => words);
  const removals = changes.length - writes.length;
  const risks = [
    kinds.length > 0 && `changes ${listed(kinds)}`,
    removals > 0 && `removes ${removals > 1 ? `${removals} definitions` : "a definition"}`,
    changes.some((change) => newlyWritableTags(change).length > 0) && "makes a tag writable",
    changes.some(({ isDrifted }) => isDrifted) && "overrides a change made on the broker",
    !changes.every(isUndoable) && "cannot be rolled back in full",
  ].filter((risk) => risk !== false);
  return risks.length > 0 ? `This ${risks.join("; it ")}.` : "";
}
