// Would the access rules, as the plan leaves them, keep this user from deploying again, or from undoing this deploy?
import type { DeployedItem, Snapshot } from "../../broker/protocol/snapshot.js";
import { TOPICS } from "../../broker/protocol/topics.js";
import {
  CONFIG_TAG,
  isBuiltInRule,
  LOWEST_USER_PRIORITY,
  PERMISSION_TAGS,
  priorityIn,
} from "../../language/access/built-in-rules.js";
import type { KnownClient } from "../../language/access/conditions.js";
import { decidingRules } from "../../language/access/rule-set.js";
import { verdictFor } from "../../language/access/verdict.js";
import { brokerDoes } from "../../language/broker-versions.js";
import type { AccessRule } from "../../syntax/tree/tree.js";
import { describeItem, withChildChanges, type Change } from "../plan/change.js";
import { deployedAfter } from "../plan/plan-changes.js";
import { definitionIn } from "../plan/sources.js";
import { refusal, warning, type Concern } from "./concern.js";

/** What a client must be allowed in order to deploy, each with the words for a message. */
const NEEDS: readonly { readonly operation: string; readonly topic?: string; readonly words: string }[] = [
  { operation: "Connect", words: "connecting" },
  { operation: "Publish", topic: TOPICS.command, words: "sending commands" },
  { operation: "Subscribe", topic: TOPICS.output, words: "reading the broker's replies" },
  { operation: "Subscribe", topic: TOPICS.version, words: "reading what the broker holds" },
  { operation: "CommandCall", words: "sending commands" },
  { operation: "RuleManagementCreation", words: "adding rules" },
  { operation: "RuleManagementRemove", words: "removing rules" },
];

export function checkLockout(changes: readonly Change[], snapshot: Snapshot, user = ""): Concern[] {
  const ruleChanges = withChildChanges(changes).filter(({ kind }) => kind === "rule");
  if (ruleChanges.length === 0) return [];
  const concerns = ruleChanges.flatMap((change) => checkPriority(change, snapshot.version));
  // Only broker 2.x can list what it holds.
  const version = snapshot.version ?? (snapshot.hasList ? undefined : "1");
  const changeOf = (name: string): Change | undefined => ruleChanges.find((change) => change.name === name);
  const userRulesAmong = (held: readonly DeployedItem[]): AccessRule[] =>
    held
      .filter((each) => each.kind === "rule" && (!isBuiltInRule(each, version) || changeOf(each.name)))
      .map(definitionIn)
      .filter((definition) => definition?.kind === "rule");
  const [before, after] = [
    userRulesAmong(deployedAfter([], snapshot)),
    userRulesAmong(deployedAfter(changes, snapshot)),
  ];

  const reported = new Set<AccessRule>();
  for (const { operation, topic, words } of NEEDS) {
    const request = { client: { user }, operation, topic };
    // A rule that decides today and does not change has just let this client in.
    const passed = new Set(decidingRules(before, request, version).map(({ name }) => name.text));
    for (const rule of decidingRules(after, request, version)) {
      const change = changeOf(rule.name.text);
      const { isAllowed, isGuess } = verdictFor(rule, deployingClient(user, version));
      if ((isAllowed && !isGuess) || reported.has(rule) || (!change && passed.has(rule.name.text))) continue;
      reported.add(rule);
      const subject = describeItem(change ?? { kind: "rule", name: rule.name.text });
      const who = user === "" ? "this client, which has no user name," : `user ${user}`;
      concerns.push(
        isAllowed === false
          ? refusal(
              `The ${subject} would lock you out: it keeps ${who} from ${words}, so lot could not undo it.`,
              `Let the rule allow \`USER IS "${user}"\`, or deploy as a user whom it allows. --force sends it anyway.`,
            )
          : warning(`The ${subject} may lock you out: lot cannot tell whether it keeps ${who} from ${words}.`),
      );
    }
  }
  return concerns;
}

/** What lot knows of itself. Only the broker knows the user's groups and other tags. */
function deployingClient(user: string, version: string | undefined): KnownClient {
  return {
    user,
    hasRandomId: true,
    hasTag(tag) {
      // Nobody can deploy without this one.
      if (tag === CONFIG_TAG) return true;
      return !PERMISSION_TAGS.includes(tag) && brokerDoes("have-fixed-permission-tags", version) ? false : undefined;
    },
  };
}

function checkPriority(change: Change, version: string | undefined): Concern[] {
  const priority = priorityIn(change.after ?? "") ?? LOWEST_USER_PRIORITY;
  if (priority >= LOWEST_USER_PRIORITY || !version || !brokerDoes("reserve-low-priorities", version)) return [];
  const message = `The ${describeItem(change)} has priority ${priority}, and broker ${version} refuses any below 100.`;
  return [warning(message, "Add 100 to the priority of every rule, which keeps their order.")];
}
