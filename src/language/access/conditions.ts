// What the condition of an access rule comes to, for a client of which only a part is known.
import type { ComparisonOperator, Expression, ExpressionOf } from "../../syntax/tree/tree.js";
import { withoutBrackets } from "../../syntax/tree/walk.js";
import { compileRegex, matchRegex } from "../regex/regex.js";

/** Yes, no, or undefined for "not known". */
export type Truth = boolean | undefined;

/** What is left out is not known. */
export interface KnownClient {
  readonly user?: string;
  /** Whether its client id is made up anew for each connection, so that it equals no text in a rule. */
  readonly hasRandomId?: boolean;
  readonly hasTag?: (tag: string) => Truth;
  readonly isInGroup?: (group: string) => Truth;
  /** The result of each test that the facts above do not settle. A negated test, such as `IS NOT`, gets the opposite. */
  readonly otherTests?: boolean;
}

export function conditionHolds(condition: Expression, client: KnownClient): Truth {
  const test = withoutBrackets(condition);
  switch (test.kind) {
    case "not":
      return negated(conditionHolds(test.operand, client));
    case "logical": {
      const truths = test.operands.map((operand) => conditionHolds(operand, client));
      const deciding = test.operator === "OR";
      if (truths.includes(deciding)) return deciding;
      return truths.includes(undefined) ? undefined : !deciding;
    }
    case "user-has":
      return client.hasTag?.(test.permission.text) ?? client.otherTests;
    case "user-in-group":
      return client.isInGroup?.(test.group.text) ?? client.otherTests;
    case "comparison": {
      const positive = POSITIVE_FORMS[test.operator];
      const truth = comparisonHolds({ ...test, operator: positive ?? test.operator }, client) ?? client.otherTests;
      return positive ? negated(truth) : truth;
    }
    default:
      return client.otherTests;
  }
}

const POSITIVE_FORMS: Partial<Record<ComparisonOperator, ComparisonOperator>> = {
  "!=": "==",
  "not-matches": "matches",
  "not-contains": "contains",
  "not-matches-regex": "matches-regex",
};

function comparisonHolds({ left, operator, right }: ExpressionOf<"comparison">, client: KnownClient): Truth {
  const [text, other] = [knownTextOf(left, client), knownTextOf(right, client)];
  const isEquality = operator === "==" || operator === "matches";
  if (text === undefined || other === undefined) {
    const isIdAgainstText = [left, right].some(isClientId) && (text ?? other) !== undefined;
    return isEquality && isIdAgainstText && client.hasRandomId ? false : undefined;
  }
  if (isEquality) return text === other;
  if (operator === "contains") return text.includes(other);
  if (operator !== "matches-regex") return undefined;
  const regex = compileRegex(other);
  const matches = regex.kind === "compiled" ? matchRegex(regex, text) : undefined;
  return matches && matches.length > 0;
}

function knownTextOf(expression: Expression, client: KnownClient): string | undefined {
  const node = withoutBrackets(expression);
  if (node.kind === "string") return node.text;
  if (node.kind === "client") return node.word === "USER" ? client.user : undefined;
  if (node.kind !== "arithmetic" || node.steps.some(({ operator }) => operator !== "+")) return undefined;
  const parts = [node.first, ...node.steps.map(({ operand }) => operand)].map((part) => knownTextOf(part, client));
  return parts.includes(undefined) ? undefined : parts.join("");
}

function isClientId(expression: Expression): boolean {
  const node = withoutBrackets(expression);
  return node.kind === "client" && node.word === "CLIENTID";
}

function negated(truth: Truth): Truth {
  return truth === undefined ? undefined : !truth;
}
