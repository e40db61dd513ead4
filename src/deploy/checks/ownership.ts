import { groupBy } from "../../base/group-by.js";
import { someOf } from "../../base/text.js";
import { labelOf } from "../../broker/protocol/item.js";
import { withChildChanges, type Change } from "../plan/change.js";
import { refusal, type Concern } from "./concern.js";

export function checkOwnership(changes: readonly Change[]): Concern[] {
  const owned = withChildChanges(changes).flatMap(({ owner, ...item }) =>
    owner ? [{ owner, label: labelOf(item) }] : [],
  );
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
        `To deploy as that project, give --project ${name}. \`lot pull --project ${name}\` first takes in what yours lacks.`,
        "To leave projects, publish `-unloadProject` to $SYS/Coreflux/Command, which stops its definitions, and deploy.",
        "Or leave these alone with --skip, or change them until the next restart with --force.",
      ].join("\n"),
    );
  });
}
