// What a broker's rules decide together: those that match and have the lowest priority number are asked, and any denial wins.
import type { AccessRule } from "../../syntax/tree/tree.js";
import { brokerDoes } from "../broker-versions.js";
import { builtInRuleFor, FALLBACK_PRIORITY, PERMISSION_TAGS } from "./built-in-rules.js";
import { canonicalScope, PAYLOAD_SCOPE, ruleCoversTopic } from "./scopes.js";

export interface AccessRequest {
  readonly client: { readonly user: string; readonly tags?: readonly string[] };
  /** A rule's scope, such as `Connect`. On a topic under `$SYS`, `Publish` stands for `PublishSys`. */
  readonly operation: string;
  readonly topic?: string;
}

export interface AccessVerdict {
  readonly isAllowed: boolean;
  /** Undefined where a built-in rule decides. */
  readonly rule?: AccessRule;
}

/** `allows` runs one of `rules` for the request. */
export function decideAccess(
  rules: readonly AccessRule[],
  request: AccessRequest,
  allows: (rule: AccessRule) => boolean,
): AccessVerdict {
  const asked = decidingRules(rules, request);
  if (asked.length === 0) return { isAllowed: isAllowedByDefault(request) };
  const denying = asked.find((rule) => !allows(rule));
  return { isAllowed: !denying, rule: denying ?? asked[0] };
}

/** The user's rules that a broker asks, each of which can deny the request. It is empty where a built-in rule decides. */
export function decidingRules(rules: readonly AccessRule[], request: AccessRequest, version?: string): AccessRule[] {
  const { client, topic } = request;
  const scope = scopeOfRequest(request);
  const builtIn = builtInRuleFor(scope, topic);
  const hasLockedRules = brokerDoes("have-locked-rules", version) !== false;
  const isExempt = client.user === "root" && brokerDoes("always-admit-root", version);
  if (builtIn?.isLocked ? hasLockedRules || isExempt : scope === "Connect" && isExempt) return [];

  // An older broker may also ask a plain `Publish` or `Subscribe` rule that names a topic under `$SYS`.
  const isInScope = (rule: AccessRule): boolean =>
    canonicalScope(rule.scope.text) === scope ||
    (!hasLockedRules && rule.topic !== undefined && `${rule.scope.text}Sys` === scope);
  const matching = rules.filter((rule) => isInScope(rule) && (topic === undefined || ruleCoversTopic(rule, topic)));
  const lowest = Math.min(...matching.map(({ priority }) => priority.value));
  const yieldsToBuiltIn =
    lowest > FALLBACK_PRIORITY || (lowest === FALLBACK_PRIORITY && builtIn && !isAllowedByDefault(request));
  return hasLockedRules && yieldsToBuiltIn ? [] : matching.filter(({ priority }) => priority.value === lowest);
}

/** What the built-in rules alone decide. */
export function isAllowedByDefault(request: AccessRequest): boolean {
  const { user, tags = [] } = request.client;
  const builtIn = builtInRuleFor(scopeOfRequest(request), request.topic);
  if (!builtIn) return false;
  return builtIn.allows?.some((who) => (PERMISSION_TAGS.includes(who) ? tags.includes(who) : who === user)) ?? true;
}

export function scopeOfRequest({ operation, topic }: AccessRequest): string {
  const isSys = (operation === "Publish" || operation === "Subscribe") && topic?.startsWith("$SYS") === true;
  return isSys ? `${operation}Sys` : canonicalScope(operation);
}

/** The payload rules that a message must pass, in the order in which they run. */
export function payloadRulesFor(rules: readonly AccessRule[], topic: string): AccessRule[] {
  return rules
    .filter((rule) => rule.scope.text === PAYLOAD_SCOPE && ruleCoversTopic(rule, topic))
    .sort((a, b) => a.priority.value - b.priority.value);
}

/** The rule that gave a verdict, in words for a message. */
export function describeDecider({ rule }: AccessVerdict): string {
  return rule ? `the rule \`${rule.name.text}\`` : "the broker's own rule";
}
