// The space between two tokens on one line. Where it could matter how the broker cuts tokens, there stays one if there was one.
import type { Token } from "../syntax/scan/token.js";

const BINARY = new Set(["==", "!=", ">=", "<=", ">", "<", "=", "*", "/", "%"]);

/** Words that end a value, so that a sign after them is an operator. */
const VALUE_ENDS = new Set(["PAYLOAD", "INT", "DOUBLE", "FLOAT", "STRING"]);

/** Words that a bracket follows as a value, not as a list of arguments. */
const BEFORE_VALUE = new Set([
  "WITH",
  "IF",
  "ELIF",
  "THEN",
  "ELSE",
  "AND",
  "OR",
  "NOT",
  "UNTIL",
  "WHILE",
  "TO",
  "WHEN",
]);

export interface Neighbours {
  readonly earlier: Token | undefined;
  readonly left: Token;
  readonly right: Token;
  /** In a route or an agent a `-` is part of a number or a name. */
  readonly hasArithmetic: boolean;
}

export function wantsSpace({ earlier, left, right, hasArithmetic }: Neighbours): boolean {
  const isOperator = (token: Token, before: Token | undefined): boolean =>
    token.kind === "mark" &&
    (BINARY.has(token.text) || ((token.text === "+" || (token.text === "-" && hasArithmetic)) && endsValue(before)));
  if (isMark(left, "(", "[") || isMark(right, ")", "]", ",")) return false;
  if (isMark(left, ",") || isOperator(left, earlier) || isOperator(right, left)) return true;
  if (right.kind === "word" && (isMark(left, ")", "]") || left.kind === "string" || left.kind === "variable"))
    return true;
  if (left.kind === "word" && !isMark(earlier, ".")) {
    if (right.kind === "string" || right.kind === "variable") return true;
    if (isMark(right, "(") && BEFORE_VALUE.has(left.text)) return true;
  }
  return left.end < right.start;
}

function endsValue(token: Token | undefined): boolean {
  if (token?.kind === "word") return VALUE_ENDS.has(token.text);
  return token !== undefined && (token.kind !== "mark" || isMark(token, ")", "]"));
}

export function isMark(token: Token | undefined, ...texts: string[]): boolean {
  return token?.kind === "mark" && texts.includes(token.text);
}
