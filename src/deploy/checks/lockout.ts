// Would the access rules, as the plan leaves them, keep this user from deploying again, or from undoing this deploy?
import { matchesFilter } from "../../base/topic-filter.js";
import { isAtLeast } from "../../base/version.js";
import { isBuiltInRule, LOCKED_RULES_SINCE, priorityOf } from "../../broker/protocol/built-in-rules.js";
import { TOPICS } from "../../broker/protocol/topics.js";
import type { Held, Snapshot } from "../../broker/state/take-snapshot.js";
import type { AccessRule, Decision, Expression } from "../../syntax/tree/tree.js";
import { withoutBrackets } from "../../syntax/tree/walk.js";
import { describe, type Change } from "../plan/change.js";
import { heldAfter } from "../plan/plan-changes.js";
import { definitionIn } from "../plan/sources.js";
import { refusal, warning, type Concern } from "./concern.js";

/** Undefined where it depends on what only the broker knows, such as a user's groups. */
type Truth = boolean | undefined;

interface Need {
  readonly scopes: readonly string[];
  readonly topic?: string;
  readonly words: string;
}

const CONNECT: Need = { scopes: ["Connect"], words: "connecting" };
/** From broker 2.14.2 on, locked built-in rules decide these. */
const COMMAND_NEEDS: readonly Need[] = [
  { scopes: ["PublishSys", "Publish"], topic: TOPICS.command, words: "sending commands" },
  { scopes: ["SubscribeSys", "Subscribe"], topic: TOPICS.output, words: "reading the broker's replies" },
  { scopes: ["SubscribeSys", "Subscribe"], topic: TOPICS.version, words: "reading what the broker holds" },
  { scopes: ["CommandCall"], words: "sending commands" },
  { scopes: ["RuleManagementCreation"], words: "adding rules" },
  { scopes: ["RuleManagementRemove"], words: "removing rules" },
];

export function checkLockout(changes: readonly Change[], snapshot: Snapshot, user = ""): Concern[] {
  const ruleChanges = changes.filter(({ kind }) => kind === "rule");
  if (ruleChanges.length === 0) return [];
  const version = snapshot.version ?? (snapshot.hasList ? LOCKED_RULES_SINCE : "1");
  const isLocked = isAtLeast(version, LOCKED_RULES_SINCE);
  const concerns = isLocked && snapshot.version ? ruleChanges.flatMap((change) => checkPriority(change, version)) : [];
  // On broker 2.x, root always passes.
  if (user === "root" && isAtLeast(version, "2")) return concerns;

  const rulesOf = (held: readonly Held[]): AccessRule[] =>
    held
      .filter(
        (each) =>
          each.kind === "rule" && (!isBuiltInRule(each, version) || ruleChanges.some(({ name }) => name === each.name)),
      )
      .map(definitionIn)
      .filter((definition) => definition?.kind === "rule");
  const [before, after] = [rulesOf(heldAfter([], snapshot)), rulesOf(heldAfter(changes, snapshot))];
  const reported = new Set<AccessRule>();
  for (const need of isLocked ? [CONNECT] : [CONNECT, ...COMMAND_NEEDS]) {
    const doubted = new Set(decidingRules(before, need).map(({ name }) => name.text));
    for (const rule of decidingRules(after, need)) {
      const change = ruleChanges.find(({ name }) => name === rule.name.text);
      const isAllowed = allows(rule.decision, user);
      if (isAllowed === true || reported.has(rule) || (!change && doubted.has(rule.name.text))) continue;
      reported.add(rule);
      const subject = describe(change ?? { kind: "rule", name: rule.name.text });
      const who = user === "" ? "this client, which has no user name," : `user ${user}`;
      concerns.push(
        isAllowed === false
          ? refusal(
              `The ${subject} would lock you out: it keeps ${who} from ${need.words}, so lot could not undo it.`,
              `Let the rule allow \`USER IS "${user}"\`, or deploy as a user whom it allows. --force sends it anyway.`,
            )
          : warning(`The ${subject} may lock you out: lot cannot tell whether it keeps ${who} from ${need.words}.`),
      );
    }
  }
  return concerns;
}

function checkPriority(change: Change, version: string): Concern[] {
  const priority = priorityOf(change.after ?? "") ?? 100;
  if (priority >= 100) return [];
  const message = `The ${describe(change)} has priority ${priority}, and broker ${version} refuses any below 100.`;
  return [warning(message, "Add 100 to the priority of every rule, which keeps their order.")];
}

/** Only the rules with the lowest number are consulted, and any of them can deny. */
function decidingRules(rules: readonly AccessRule[], { scopes, topic }: Need): AccessRule[] {
  const matching = rules.filter(({ scope, topic: filter }) => {
    if (!scopes.includes(scope.text)) return false;
    if (topic === undefined) return true;
    const isSys = scope.text.endsWith("Sys");
    return filter ? matchesFilter(filter.text, topic) || (isSys && filter.text === "#") : isSys;
  });
  const lowest = Math.min(...matching.map(({ priority }) => priority.value));
  return matching.filter(({ priority }) => priority.value === lowest);
}

function allows(decision: Decision, user: string): Truth {
  if (decision.kind !== "if") return decision.kind === "allow";
  const last = decision.branches.at(-1)?.decision;
  // An IF without ELSE gives the opposite verdict when its condition is false.
  let verdict = decision.otherwise
    ? allows(decision.otherwise, user)
    : last?.kind === "if"
      ? undefined
      : last?.kind === "deny";
  for (const branch of decision.branches.toReversed()) {
    const [holds, inner] = [isTrue(branch.condition, user), allows(branch.decision, user)];
    verdict = holds === undefined ? (inner === verdict ? inner : undefined) : holds ? inner : verdict;
  }
  return verdict;
}

function isTrue(condition: Expression, user: string): Truth {
  const test = withoutBrackets(condition);
  switch (test.kind) {
    case "not":
      return negated(isTrue(test.operand, user));
    case "logical": {
      const truths = test.operands.map((operand) => isTrue(operand, user));
      const deciding = test.operator === "OR";
      return truths.includes(deciding) ? deciding : truths.includes(undefined) ? undefined : !deciding;
    }
    // Nobody can deploy without this flag.
    case "user-has":
      return test.permission.text === "AllowedSystemConfiguration" ? true : undefined;
    case "comparison": {
      const [left, right] = [textOf(test.left, user), textOf(test.right, user)];
      if (left === undefined || right === undefined) return undefined;
      if (test.operator === "==" || test.operator === "matches") return left === right;
      return test.operator === "!=" || test.operator === "not-matches" ? left !== right : undefined;
    }
    default:
      return undefined;
  }
}

function textOf(expression: Expression, user: string): string | undefined {
  if (expression.kind === "string") return expression.text;
  if (expression.kind !== "client") return undefined;
  // Our client id is random, so it equals none that a rule spells out.
  return expression.word === "USER" ? user : expression.word === "CLIENTID" ? "lot-\0" : undefined;
}

function negated(truth: Truth): Truth {
  return truth === undefined ? undefined : !truth;
}
