import { LIMITS } from "../../base/limits.js";
import { Fault } from "../errors/fault.js";
import { nestedTooDeeply } from "./lexical-problems.js";
import type { Item, Token } from "./token.js";

const PAIRS = new Map([
  ["(", { closer: ")", symbol: "<round>" }],
  ["[", { closer: "]", symbol: "<square>" }],
  ["{", { closer: "}", symbol: "<curly>" }],
]);

/** The ends of the two messages that one bracket over several lines may bring. */
export const [LEFT_OPEN, CLOSES_NOTHING] = ["` never closes.", "` closes nothing."];

const CLOSERS = new Set([")", "]", "}"]);

/** A line's tokens, with each pair of brackets and its content made one item. */
export function foldBrackets(tokens: readonly Token[]): readonly Item[] {
  if (!tokens.some(({ kind, text }) => kind === "mark" && (PAIRS.has(text) || CLOSERS.has(text)))) return tokens;
  const open: { opener: Token; closer: string; symbol: string; outer: Item[] }[] = [];
  let items: Item[] = [];
  for (const token of tokens) {
    const pair = token.kind === "mark" ? PAIRS.get(token.text) : undefined;
    if (pair) {
      if (open.length === LIMITS.nesting) throw new Fault(nestedTooDeeply(token));
      open.push({ opener: token, closer: pair.closer, symbol: pair.symbol, outer: items });
      items = [];
    } else if (token.kind === "mark" && CLOSERS.has(token.text)) {
      const last = open.pop();
      if (last?.closer !== token.text) throw new Fault(strayCloser(token, last?.closer));
      const { opener, symbol, outer } = last;
      outer.push({ kind: "bracketed", start: opener.start, end: token.end, text: opener.text, symbol, items });
      items = outer;
    } else {
      items.push(token);
    }
  }
  const unclosed = open[0];
  if (!unclosed) return items;
  const { opener, closer } = unclosed;
  throw new Fault({ span: opener, message: `This \`${opener.text}${LEFT_OPEN}`, help: `Add its \`${closer}\`.` });
}

function strayCloser(token: Token, wanted: string | undefined): Fault["problem"] {
  return wanted === undefined
    ? { span: token, message: `This \`${token.text}${CLOSES_NOTHING}`, help: "Remove it, or add its opening bracket." }
    : { span: token, message: `This \`${token.text}\` closes the wrong bracket.`, help: `Write \`${wanted}\` first.` };
}
