// Which items a deploy may touch: `--only`, `--skip`, and a target's keys of those names.
import picomatch from "picomatch";
import { isSetting, type BrokerItem } from "../broker/protocol/item.js";
import { nameMatcher } from "../project/globs.js";
import type { Target } from "../project/settings.js";

export type Filters = Pick<Target, "only" | "skip">;

/** Whether an item passes all of `filters`. `only` does not apply to env values and secrets. */
export function selectorOf(...filters: readonly (Filters | undefined)[]): (item: BrokerItem) => boolean {
  const isSkipped = itemMatcher(filters.flatMap((each) => each?.skip ?? []));
  const musts = filters.flatMap((each) => (each?.only?.length ? [itemMatcher(each.only)] : []));
  return (item) => !isSkipped(item) && (isSetting(item.kind) || musts.every((isMatch) => isMatch(item)));
}

/** A setting is matched as `env/NAME` or `secret/NAME` only, so that a glob on names leaves it alone. */
export function itemMatcher(globs: readonly string[]): (item: BrokerItem) => boolean {
  const isDefinitionMatch = nameMatcher(globs);
  const isSettingMatch = picomatch(globs.filter((glob) => glob.includes("/")));
  return ({ kind, name }) => (isSetting(kind) ? isSettingMatch(`${kind}/${name}`) : isDefinitionMatch({ kind, name }));
}
