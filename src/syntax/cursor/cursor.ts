// What the grammar allows at a cursor, in a line that is still being typed.
import { LIMITS } from "../../base/limits.js";
import { lineAround, type Span } from "../../base/span.js";
import { Fault } from "../errors/fault.js";
import { foldBrackets } from "../scan/brackets.js";
import { scan } from "../scan/scanner.js";
import type { Token } from "../scan/token.js";
import { nextSymbols } from "./next-symbols.js";
import { surroundingsOf, type Surroundings } from "./surroundings.js";

export interface Cursor extends Surroundings, Unfinished {
  /** The tokens of the line before the unfinished one. */
  readonly tokens: readonly Token[];
  /** The symbols of lot.ohm that may stand here. */
  readonly expected: ReadonlySet<string>;
}

/** The token that the cursor is in, which may still be empty. */
interface Unfinished {
  readonly kind: "word" | "string" | "variable";
  /** Without its quotes or braces. It may go on after the cursor. */
  readonly span: Span;
}

/** Undefined in a comment, and right at the end of a finished string, number or variable. */
export function cursorAt(text: string, offset: number): Cursor | undefined {
  const line = lineAround(text, offset);
  if (line.end - line.start > LIMITS.lineCharacters) return undefined;
  const [before, rest] = [text.slice(line.start, offset), text.slice(offset, line.end)];
  const sections = [...scan(before)];
  if (sections.some(({ comments }) => comments.some(({ span }) => span.end >= before.trimEnd().length)))
    return undefined;
  const all = sections.flatMap(({ tokens }) => tokens);
  const unfinished = unfinishedAmong(all, before, rest);
  if (!unfinished) return undefined;

  const around = surroundingsOf(text.slice(0, line.start), /^[ \t]*/.exec(before)?.[0] ?? "", text.slice(line.end));
  const start = unfinished.span.start - (unfinished.kind === "word" ? 0 : 1);
  const tokens = [...around.carried, ...all.filter((token) => token.start < start)];
  const span = { start: line.start + unfinished.span.start, end: line.start + unfinished.span.end };
  return { ...around, kind: unfinished.kind, span, tokens, expected: expectedAfter(tokens, around) };
}

function unfinishedAmong(tokens: readonly Token[], before: string, rest: string): Unfinished | undefined {
  const [last, at] = [tokens.at(-1), before.length];
  if (last?.kind === "invalid" && /^["']/.test(last.text)) {
    const tail = /^[^\s"']*(?=["'])/.exec(rest)?.[0] ?? "";
    return { kind: "string", span: { start: last.start + 1, end: at + tail.length } };
  }
  if (last?.end === at && last.kind !== "word" && last.kind !== "mark") return undefined;
  const start = last?.end === at && last.kind === "word" ? last.start : at;
  const end = at + (/^\w*/.exec(rest)?.[0].length ?? 0);
  return { kind: before[start - 1] === "{" ? "variable" : "word", span: { start, end } };
}

/** The first words of lines that only go on with an earlier one, and how that one starts. */
const OPENERS: Readonly<Record<string, RegExp>> = {
  ELSE: /^(?:IF|ELIF|ELSE IF) /,
  ELIF: /^(?:IF|ELIF|ELSE IF) /,
  UNTIL: /^(?:REPEAT|LOOP|ITERATE)$/,
  CATCH: /^TRY$/,
};

function expectedAfter(tokens: readonly Token[], { rules, previous }: Surroundings): Set<string> {
  if (tokens.length > LIMITS.lineTokens) return new Set();
  try {
    const opener = openBracketAmong(tokens);
    const symbols = foldBrackets(tokens.slice(opener + 1)).map(({ symbol }) => symbol);
    const inner = rules.flatMap((rule) => (opener === -1 ? rule : rulesInBrackets(rule)));
    const expected = inner.flatMap((rule) => [...nextSymbols(rule, symbols)]);
    const above = previous?.tokens.map(({ symbol }) => symbol).join(" ") ?? "";
    return new Set(tokens.length > 0 ? expected : expected.filter((symbol) => OPENERS[symbol]?.test(above) ?? true));
  } catch (error) {
    // Brackets that do not pair, or expressions nested deeper than the stack.
    if (error instanceof Fault || error instanceof RangeError) return new Set();
    throw error;
  }
}

/** The index of the last bracket that is still open, or -1. */
function openBracketAmong(tokens: readonly Token[]): number {
  let closed = 0;
  return tokens.findLastIndex(({ symbol }) => {
    if (/^[)\]}]$/.test(symbol)) closed++;
    return /^[([{]$/.test(symbol) && closed-- === 0;
  });
}

function rulesInBrackets(lineRule: string): string[] {
  if (lineRule === "ruleLine") return ["condition"];
  return /^(?:setting|listEntry|(?:mapping|event|block)Line)$/.test(lineRule)
    ? ["value"]
    : ["expressions", "namedArguments"];
}
