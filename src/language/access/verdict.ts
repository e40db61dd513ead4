// What one access rule decides.
import type { AccessRule, Decision, Expression } from "../../syntax/tree/tree.js";
import { conditionHolds, type KnownClient, type Truth } from "./conditions.js";

interface RuleVerdict {
  readonly isAllowed: Truth;
  /** Whether it rests on an `ELSE IF` or a nested `IF` that has no `ELSE`. No source says what a broker does there. */
  readonly isGuess: boolean;
}

/** Answers the conditions of a rule. The runtime also follows the path that is taken, to run it and to count coverage. */
interface RuleEvaluator {
  holds(condition: Expression): Truth;
  onEnter?(decision: Decision): void;
  /** The index after the last branch is the `ELSE`, written or not. */
  onBranch?(decision: Decision, index: number): void;
}

export function verdictFor({ decision }: AccessRule, client: KnownClient): RuleVerdict {
  return evaluateDecision(decision, { holds: (condition) => conditionHolds(condition, client) });
}

/** As `verdictFor`, with a guess counted as not known. */
export function certainlyAllows(rule: AccessRule, client: KnownClient): Truth {
  const { isAllowed, isGuess } = verdictFor(rule, client);
  return isGuess ? undefined : isAllowed;
}

/** Follows every branch that may be taken. The verdict is known if they all agree. */
export function evaluateDecision(decision: Decision, evaluator: RuleEvaluator): RuleVerdict {
  evaluator.onEnter?.(decision);
  if (decision.kind !== "if") return { isAllowed: decision.kind === "allow", isGuess: false };
  const { branches, otherwise } = decision;
  const possible: RuleVerdict[] = [];
  for (const [index, branch] of branches.entries()) {
    const holds = evaluator.holds(branch.condition);
    if (holds === false) continue;
    evaluator.onBranch?.(decision, index);
    possible.push(evaluateDecision(branch.decision, evaluator));
    if (holds) return commonVerdict(possible);
  }
  evaluator.onBranch?.(decision, branches.length);
  return commonVerdict([...possible, otherwise ? evaluateDecision(otherwise, evaluator) : impliedElse(decision)]);
}

/** An `IF` without `ELSE` gives the opposite of its first verdict: it does not fall through to a weaker rule. */
function impliedElse(decision: Extract<Decision, { kind: "if" }>): RuleVerdict {
  const isLoneIf = decision.branches.length === 1 && decision.branches[0]?.decision.kind !== "if";
  return { isAllowed: firstVerdictOf(decision) === "deny", isGuess: !isLoneIf };
}

function firstVerdictOf(decision: Decision): Decision["kind"] {
  return decision.kind === "if" && decision.branches[0] ? firstVerdictOf(decision.branches[0].decision) : decision.kind;
}

function commonVerdict(verdicts: readonly RuleVerdict[]): RuleVerdict {
  const [first, ...others] = new Set(verdicts.map(({ isAllowed }) => isAllowed));
  return { isAllowed: others.length === 0 ? first : undefined, isGuess: verdicts.some(({ isGuess }) => isGuess) };
}
