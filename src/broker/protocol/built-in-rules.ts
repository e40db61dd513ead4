import { isAtLeast } from "../../base/version.js";
import type { Item } from "./item.js";

/** With no matching rule the broker denies, so losing one of these cuts off ordinary clients or every administrator. */
const BUILT_IN_NAMES = new Set([
  "AllowPublishTopic",
  "AllowSubscribeTopic",
  "AllowConnect",
  // The likely names on broker 1.x, where no priority tells them apart.
  "AllowActionAdd",
  "AllowConfigurationChange",
  "AllowSubscribeSysClient",
  "AllowPublishSysCommand",
]);

/** From this version on, priorities below 100 are the broker's own, and its rules guard the command topics. */
export const LOCKED_RULES_SINCE = "2.14.2";

export function isBuiltInRule(
  { kind, name, source }: Item & { source?: string },
  version: string | undefined,
): boolean {
  if (kind !== "rule") return false;
  const priority = priorityOf(source ?? "") ?? 100;
  const isLocked = priority < 100 && isAtLeast(version ?? LOCKED_RULES_SINCE, LOCKED_RULES_SINCE);
  return BUILT_IN_NAMES.has(name) || priority === 1_000_000 || isLocked;
}

export function priorityOf(source: string): number | undefined {
  const digits = /\bPRIORITY\s+(\d+)/.exec(source)?.[1];
  return digits === undefined ? undefined : Number(digits);
}
