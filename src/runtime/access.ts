// Decides access as broker 2.22 does: the matching rules of the lowest priority number are asked, and any denial wins.
import { matchesFilter } from "../base/topic-filter.js";
import type { AccessRule } from "../syntax/tree/tree.js";
import { compileRule } from "./compile/decision.js";
import type { Client } from "./host.js";
import { Run, type Delivery } from "./run.js";
import { detachedSlot } from "./topics.js";
import { failureOf, type World } from "./world.js";

export interface AccessRequest {
  readonly client: Client;
  /** A rule's scope, such as `Publish`. */
  readonly operation: string;
  readonly topic?: string;
}

export interface Verdict {
  readonly isAllowed: boolean;
  /** Undefined where one of the broker's own rules decides. */
  readonly rule?: AccessRule;
}

export const TOPIC_OPERATIONS: readonly string[] = ["Publish", "Subscribe", "PublishSys", "SubscribeSys"];

/** Those for which the broker's own rule is documented. */
export const OPERATIONS: readonly string[] = [
  ...TOPIC_OPERATIONS,
  ...["Connect", "CommandCall", "SystemConfiguration", "ActionManagementRun"],
  ...["UserManagementUpdate", "UserManagementPasswordChange", "LogManagementUpdate", "LogManagementRead"],
  ...["Action", "Model", "Route", "Connector", "Rule", "Agent", "Thing", "Skill", "User", "Log"].flatMap((kind) => [
    `${kind}ManagementCreation`,
    `${kind}ManagementRemove`,
  ]),
];

const CONFIG = "AllowedSystemConfiguration";
const USERS = "AllowedUserManagement";
const LOGS = "AllowedLogManagement";

/**
 * The broker's own rules, first match first, for `Scope` or `Scope topic`. `passes` lists users and permission tags;
 * without it, everybody passes. No user's rule is asked where the broker's is locked.
 */
const BUILT_IN: readonly { readonly request: RegExp; readonly passes?: readonly string[]; readonly isLocked?: true }[] =
  [
    { request: /^(?:Connect$|Publish |Subscribe )/ },
    { request: /^(?:ModelManagementCreation|ActionManagementRun)$/, passes: [CONFIG, "root", "admin"] },
    { request: /^PublishSys \$SYS\/Coreflux\/Command$/, passes: [CONFIG, USERS, LOGS, "root"], isLocked: true },
    { request: /^PublishSys /, passes: [] },
    {
      request: /^CommandCall$|^SubscribeSys \$SYS\/Coreflux\/(?:Command\/Output$|Projects\/)/,
      passes: [CONFIG, USERS, "root", "admin"],
      isLocked: true,
    },
    { request: /^(?:SystemConfiguration|RuleManagement\w+)$/, passes: [CONFIG, "root"], isLocked: true },
    { request: /^UserManagement\w+$/, passes: [USERS, CONFIG, "root"], isLocked: true },
    { request: /^LogManagement\w+$/, passes: [LOGS, CONFIG, "root"], isLocked: true },
    { request: /^SubscribeSys |^\w+Management(?:Creation|Remove)$/, passes: [CONFIG, "root", "admin"], isLocked: true },
  ];

/** The priority of the broker's own rules that are not locked, which a user's rule can override. */
export const OPEN_PRIORITY = 1_000_000;

/** Whether brokers since 2.14.2 refuse a rule for its priority. */
export function hasReservedPriority({ priority }: AccessRule): boolean {
  return priority.value < 100 || priority.value > OPEN_PRIORITY;
}

export function decideAccess(rules: readonly AccessRule[], request: AccessRequest, world: World): Verdict {
  const { client, topic } = request;
  const isSys = topic?.startsWith("$SYS") === true && /^(?:Publish|Subscribe)$/.test(request.operation);
  const scope = canonical(request.operation) + (isSys ? "Sys" : "");
  if (scope === "Connect" && client.user === "root") return { isAllowed: true };
  const builtIn = BUILT_IN.find((each) => each.request.test(topic === undefined ? scope : `${scope} ${topic}`));
  const passes = (who: string): boolean =>
    who.startsWith("Allowed") ? !!client.tags?.includes(who) : who === client.user;
  const byDefault = builtIn !== undefined && (builtIn.passes?.some(passes) ?? true);
  if (builtIn?.isLocked) return { isAllowed: byDefault };

  const inScope = rules.filter((rule) => canonical(rule.scope.text) === scope);
  const matching = inScope.filter((rule) => !rule.topic || matchesFilter(rule.topic.text, topic ?? ""));
  if (topic !== undefined && /[+#]/.test(topic)) noticeNarrowerRules(inScope, topic, world);
  const lowest = Math.min(...matching.map(({ priority }) => priority.value));
  if (lowest > OPEN_PRIORITY || (lowest === OPEN_PRIORITY && builtIn && !byDefault)) return { isAllowed: byDefault };
  const asked = matching.filter(({ priority }) => priority.value === lowest);
  const message = requestOn(topic ?? "", world);
  const denying = asked.find((rule) => !allows(rule, client, message, world));
  return { isAllowed: !denying, rule: denying ?? asked[0] };
}

export function deciderOf({ rule }: Verdict): string {
  return rule ? `the rule \`${rule.name.text}\`` : "the broker's own rule";
}

/** Every payload rule that matches a client's message runs, lowest number first, until one denies it. */
export function passesPayloadRules(
  rules: readonly AccessRule[],
  message: Delivery,
  client: Client | undefined,
  world: World,
): boolean {
  return rules
    .filter(({ scope, topic }) => scope.text === "PublishPayload" && matchesFilter(topic?.text ?? "#", message.topic))
    .sort((a, b) => a.priority.value - b.priority.value)
    .every((rule) => {
      const verdict = { isAllowed: false };
      world.perform(rule, (run) => (verdict.isAllowed = compileRule(rule)(run)), message, [], client);
      return verdict.isAllowed;
    });
}

function noticeNarrowerRules(rules: readonly AccessRule[], filter: string, { observer }: World): void {
  for (const rule of rules) {
    if (rule.topic && rule.topic.text !== filter && matchesFilter(filter, rule.topic.text)) {
      observer.onNotice("wide-subscription", { definition: rule, span: rule.header });
    }
  }
}

function canonical(scope: string): string {
  return scope.replace(/^Connector/, "Route");
}

/** A request as a message that no topic holds, so that a rule can read its levels. */
function requestOn(topic: string, world: World): Delivery {
  return world.deliveryOf({ topic, payload: "", retain: false, qos: 0 }, undefined, detachedSlot(topic));
}

function allows(rule: AccessRule, client: Client, message: Delivery, world: World): boolean {
  const run = new Run(world, rule, message);
  run.client = client;
  try {
    return compileRule(rule)(run);
  } catch (error) {
    world.report(failureOf(error, run), run);
    return false;
  }
}
