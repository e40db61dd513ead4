// The scopes of access rules, and what a rule answers.
import { memoize } from "../../src/base/memoize.js";
import type { Entry, Project } from "../../src/project/project.js";
import type { AccessRule, Decision, Expression, StringLiteral } from "../../src/syntax/tree/tree.js";
import { withoutBrackets } from "../../src/syntax/tree/walk.js";
import { runningAmong } from "./references/running-entries.js";

/** The scopes that need a `TO TOPIC`. */
export const TOPIC_SCOPES: readonly string[] = ["Publish", "Subscribe", "PublishSys", "SubscribeSys"];

/** Its rules all run, whatever their priority. It is newer than broker 2.22. */
export const PAYLOAD_SCOPE = "PublishPayload";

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

/** The filter that a rule without `TO TOPIC` has. */
export function everyTopicOf(scope: string): string {
  return scope.endsWith("Sys") ? "$SYS/#" : "#";
}

export interface RuleEntry {
  readonly entry: Entry;
  readonly rule: AccessRule;
}

/** The access rules that are certain to be in force. */
export const rulesInForceOf = memoize((project: Project): readonly RuleEntry[] =>
  runningAmong(
    project,
    project.entries.filter(({ kind }) => kind === "rule"),
  ).flatMap(({ entry, definition }) => (definition.kind === "rule" ? [{ entry, rule: definition }] : [])),
);

type Verdict = "allow" | "deny";

/** The verdict for a client, given what is known of each condition; undefined if it depends on what is not. */
export function verdictOf(
  decision: Decision,
  holds: (condition: Expression) => boolean | undefined,
): Verdict | undefined {
  if (decision.kind !== "if") return decision.kind;
  const possible = new Set<Verdict | undefined>();
  const isSettled = decision.branches.some((branch) => {
    const outcome = holds(branch.condition);
    if (outcome !== false) possible.add(verdictOf(branch.decision, holds));
    return outcome === true;
  });
  if (!isSettled) possible.add(decision.otherwise ? verdictOf(decision.otherwise, holds) : impliedVerdictOf(decision));
  return possible.size === 1 ? [...possible][0] : undefined;
}

/** A lone `IF` without `ELSE` gives the opposite verdict when it is false. Of a longer chain no source says. */
function impliedVerdictOf({ branches }: Extract<Decision, { kind: "if" }>): Verdict | undefined {
  const only = branches.length === 1 ? branches[0]?.decision.kind : undefined;
  return only === "allow" ? "deny" : only === "deny" ? "allow" : undefined;
}

/** The name that a condition compares `USER` with, on either side. */
export function userNameIn(condition: Expression): StringLiteral | undefined {
  if (condition.kind !== "comparison") return undefined;
  const sides = [withoutBrackets(condition.left), withoutBrackets(condition.right)];
  const hasUser = sides.some((side) => side.kind === "client" && side.word === "USER");
  return hasUser ? sides.find((side) => side.kind === "string") : undefined;
}
