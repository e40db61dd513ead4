import { groupBy } from "../../base/group-by.js";
import { someOf } from "../../base/text.js";
import { labelOf } from "../../broker/protocol/item.js";
import type { Change } from "../plan/change.js";
import { refusal, type Concern } from "./concern.js";

export function checkOwnership(changes: readonly Change[]): Concern[] {
  const owned = changes.flatMap(({ owner, ...item }) => (owner ? [{ owner, label: labelOf(item) }] : []));
  return [...groupBy(owned, ({ owner }) => `${owner.kind}/${owner.name}`).values()].map((group) => {
    const { kind, name } = group[0].owner;
    const labels = someOf(group.map(({ label }) => label));
    if (kind === "thing") {
      return refusal(
        `The Thing ${name} owns ${labels}, going by the name. The broker refuses changes to a Thing's children.`,
        "Change the Thing, or choose a name that does not start with the Thing's. --force sends it anyway.",
      );
    }
    return refusal(
      `The broker project ${name} owns ${labels}. A change would run until the broker restarts, and then silently give way to the project's version.`,
      [
        "To move off the broker project, at a time when the line may pause:",
        "1. Run `lot pull --all DIR`, and copy into your project whatever it lacks. Python and themes cannot be pulled.",
        "2. Unload it in the vendor's Hub, or publish `-unloadProject` to $SYS/Coreflux/Command. Its definitions stop.",
        "3. Run `lot deploy`.",
        `4. Once all runs, publish \`-removeProject ${name}\`.`,
        "Or leave these alone with --skip, or change them until the next restart with --force.",
      ].join("\n"),
    );
  });
}
