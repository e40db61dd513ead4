// The access rules and the permission tags that a broker comes with, as the vendor documents them for 2.22.
import { matchesFilter } from "../../base/topic-filter.js";
import { brokerDoes } from "../broker-versions.js";

export const CONFIG_TAG = "AllowedSystemConfiguration";
export const USERS_TAG = "AllowedUserManagement";
const LOGS_TAG = "AllowedLogManagement";

/** All that broker 2.22 has. For any other name, `USER HAS` is false. */
export const PERMISSION_TAGS: readonly string[] = [
  CONFIG_TAG,
  USERS_TAG,
  LOGS_TAG,
  "AllowedAgentRead",
  "AllowedAgentApproval",
  "AllowedAgentManagement",
];

/** The priorities below this one are reserved for the broker's locked rules. */
export const LOWEST_USER_PRIORITY = 100;

/** The priority of the built-in rules that a user's rule can override. No rule may have a higher number. */
export const FALLBACK_PRIORITY = 1_000_000;

export const COMMAND_TOPICS = { command: "$SYS/Coreflux/Command", output: "$SYS/Coreflux/Command/Output" };

interface BuiltInRule {
  readonly scope: RegExp;
  /** Without it, the rule covers every topic. */
  readonly filter?: string;
  /** User names and permission tags. Without it, the rule allows everybody. */
  readonly allows?: readonly string[];
  /** Whether it decides before any rule of a user. */
  readonly isLocked?: boolean;
}

const ADMINISTRATORS = [CONFIG_TAG, "root", "admin"];
const OPERATORS = [...ADMINISTRATORS, USERS_TAG];

/** The first that matches decides. */
const BUILT_IN_RULES: readonly BuiltInRule[] = [
  { scope: /^(?:Connect|Publish|Subscribe)$/ },
  { scope: /^(?:ModelManagementCreation|ActionManagementRun)$/, allows: ADMINISTRATORS },
  {
    scope: /^PublishSys$/,
    filter: COMMAND_TOPICS.command,
    allows: [CONFIG_TAG, USERS_TAG, LOGS_TAG, "root"],
    isLocked: true,
  },
  { scope: /^PublishSys$/, allows: [] },
  { scope: /^CommandCall$/, allows: OPERATORS, isLocked: true },
  { scope: /^SubscribeSys$/, filter: COMMAND_TOPICS.output, allows: OPERATORS, isLocked: true },
  { scope: /^SubscribeSys$/, filter: "$SYS/Coreflux/Projects/#", allows: OPERATORS, isLocked: true },
  { scope: /^SubscribeSys$/, allows: ADMINISTRATORS, isLocked: true },
  { scope: /^(?:SystemConfiguration|RuleManagement\w+)$/, allows: [CONFIG_TAG, "root"], isLocked: true },
  { scope: /^UserManagement\w+$/, allows: [USERS_TAG, CONFIG_TAG, "root"], isLocked: true },
  { scope: /^LogManagement\w+$/, allows: [LOGS_TAG, CONFIG_TAG, "root"], isLocked: true },
  { scope: /^\w+Management(?:Creation|Remove)$/, allows: ADMINISTRATORS, isLocked: true },
];

/** Without a topic, the rule that covers the whole scope. Undefined if none is documented. */
export function builtInRuleFor(scope: string, topic?: string): BuiltInRule | undefined {
  return BUILT_IN_RULES.find(
    (rule) => rule.scope.test(scope) && (!rule.filter || (topic !== undefined && matchesFilter(rule.filter, topic))),
  );
}

/** The built-in rules that let everybody in, by name, each with what follows its `FOR`. */
export const ALLOW_ALL_RULES: Readonly<Record<string, string>> = {
  AllowConnect: "Connect",
  AllowPublishTopic: 'Publish TO TOPIC "#"',
  AllowSubscribeTopic: 'Subscribe TO TOPIC "#"',
};

const BUILT_IN_NAMES = new Set([
  ...Object.keys(ALLOW_ALL_RULES),
  // The likely names on broker 1.x, where no priority tells them apart.
  "AllowActionAdd",
  "AllowConfigurationChange",
  "AllowSubscribeSysClient",
  "AllowPublishSysCommand",
]);

/**
 * Whether something that a broker holds is one of its own rules. With no matching rule the broker denies, so losing
 * one of these cuts off ordinary clients or every administrator.
 */
export function isBuiltInRule(
  { kind, name, source = "" }: { readonly kind: string; readonly name: string; readonly source?: string },
  version: string | undefined,
): boolean {
  if (kind !== "rule") return false;
  const priority = priorityIn(source) ?? LOWEST_USER_PRIORITY;
  const isLocked = priority < LOWEST_USER_PRIORITY && brokerDoes("reserve-low-priorities", version) !== false;
  return BUILT_IN_NAMES.has(name) || priority === FALLBACK_PRIORITY || isLocked;
}

/** The priority in the source of a rule, which may use syntax that we cannot parse. */
export function priorityIn(source: string): number | undefined {
  const digits = /\bPRIORITY\s+(\d+)/.exec(source)?.[1];
  return digits === undefined ? undefined : Number(digits);
}

export function isUserPriority(priority: number): boolean {
  return priority >= LOWEST_USER_PRIORITY && priority <= FALLBACK_PRIORITY;
}
