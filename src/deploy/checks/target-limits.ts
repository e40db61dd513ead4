// A target's broker keeps its limits when it is named by its URL.
import { listed, someOf } from "../../base/text.js";
import { labelOf } from "../../broker/protocol/item.js";
import type { Target } from "../../project/settings.js";
import type { DeployInput } from "../deploy-input.js";
import type { Change } from "../plan/change.js";
import { selectorOf } from "../selection.js";
import { refusal, type Concern } from "./concern.js";

/** Refuses each change that none of `targets`, which all have the broker's URL, would make. */
export function checkTargetLimits(
  changes: readonly Change[],
  targets: ReadonlyMap<string, Target>,
  input: DeployInput,
): Concern[] {
  if (targets.size === 0) return [];
  const limits = [...targets.values()].map((target) => ({
    isSelected: selectorOf(target),
    isIncluded: input.includedBy(target),
  }));
  const beyond = changes.filter(({ after: source, ...item }) =>
    limits.every(
      ({ isSelected, isIncluded }) => !isSelected(item) || (source !== undefined && !isIncluded({ ...item, source })),
    ),
  );
  if (beyond.length === 0) return [];
  const names = listed([...targets.keys()], "or");
  return [
    refusal(
      `This broker is the target ${names}, whose \`include\`, \`only\` or \`skip\` leaves out ${someOf(beyond.map(labelOf), 10)}.`,
      `Name it with --target ${names}. --force goes on without those limits.`,
    ),
  ];
}
