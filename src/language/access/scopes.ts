// The operations that an access rule can be `FOR`, and the topics that it covers.
import { matchesFilter } from "../../base/topic-filter.js";
import type { AccessRule } from "../../syntax/tree/tree.js";

/** The scopes that need a `TO TOPIC`. */
export const TOPIC_SCOPES: readonly string[] = ["Publish", "Subscribe", "PublishSys", "SubscribeSys"];

/** Its rules all run, whatever their priority. It is newer than broker 2.22. */
export const PAYLOAD_SCOPE = "PublishPayload";

/** What can be managed, each with the operations that it has besides `Creation` and `Remove`. */
const MANAGED = {
  User: ["Update", "PasswordChange"],
  Action: ["Run"],
  Log: ["Update", "Read"],
  Model: [],
  Route: [],
  Connector: [],
  Rule: [],
  Agent: [],
  Thing: [],
  Skill: [],
};

export const SCOPES: readonly string[] = [
  ...TOPIC_SCOPES,
  PAYLOAD_SCOPE,
  ...["Connect", "CommandCall", "SystemConfiguration", "ShellCommand", "McpTokenManagement", "MemoryManagement"],
  ...Object.entries(MANAGED).flatMap(([entity, more]) =>
    ["Creation", "Remove", ...more].map((operation) => `${entity}Management${operation}`),
  ),
];

export function isKnownScope(scope: string): boolean {
  // Broker 1.x has scopes for assets, of which no whole list is known.
  return SCOPES.includes(scope) || scope.startsWith("AssetManagement");
}

/** One spelling for each scope: `Connector` is another name for `Route`. */
export function canonicalScope(scope: string): string {
  return scope.replace(/^Connector(?=Management)/, "Route");
}

export function ruleCoversTopic(rule: AccessRule, topic: string): boolean {
  return !rule.topic || matchesFilter(topicFilterOf(rule), topic);
}

/** In a scope for `$SYS` a leading wildcard can only mean `$SYS`, although in MQTT it never matches that. */
export function topicFilterOf({ scope, topic }: AccessRule): string {
  const filter = topic?.text ?? "#";
  if (!scope.text.endsWith("Sys")) return filter;
  return filter === "#" ? "$SYS/#" : filter.replace(/^\+\//, "$SYS/");
}
