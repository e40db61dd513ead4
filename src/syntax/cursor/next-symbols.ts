// Walks the grammar along the start of a line, to learn what may come next. Ohm's own list of failures will not do: it
// leaves out optional words, and where a name may stand it has every soft keyword.
import { pexprs, type PExpr } from "ohm-js";
import grammar from "../lot.ohm-bundle.js";

// Ohm's own types leave these out.
declare module "ohm-js" {
  interface Terminal {
    readonly obj: string;
  }
  interface Apply {
    readonly ruleName: string;
  }
  interface Iter {
    readonly expr: PExpr;
  }
  interface Not {
    readonly expr: PExpr;
  }
}

/** The start rule of each kind of `DEFINE` line. */
export const HEADER_RULES = Object.keys(grammar.rules).filter((rule) => rule.endsWith("Header"));

/** These take keywords as names. */
const NAME_RULES = new Set(["name", "word"]);

/** The symbols of lot.ohm that may follow `symbols` in a line of `startRule`. None if no such line starts like this. */
export function nextSymbols(startRule: string, symbols: readonly string[]): Set<string> {
  const next = new Set<string>();
  const known = new Map<string, number[]>();

  /** Each place at which a match of `expression` from `at` may end. */
  function endsOf(expression: PExpr, at: number): number[] {
    if (expression instanceof pexprs.Apply) return endsOfRule(expression.ruleName, at);
    if (expression instanceof pexprs.Terminal) return endsOfWords(expression.obj.trim().split(" "), at);
    if (expression instanceof pexprs.Alt) return distinct(expression.terms.flatMap((term) => endsOf(term, at)));
    if (expression instanceof pexprs.Seq) return expression.factors.reduce((from, factor) => after(factor, from), [at]);
    if (expression instanceof pexprs.Opt) return distinct([at, ...endsOf(expression.expr, at)]);
    if (expression instanceof pexprs.Not)
      return at === symbols.length || endsOf(expression.expr, at).length === 0 ? [at] : [];
    if (expression instanceof pexprs.Iter) {
      const { expr } = expression;
      const ends = new Set(expression instanceof pexprs.Star ? [at] : endsOf(expr, at));
      for (const from of ends) for (const end of endsOf(expr, from)) ends.add(end);
      return [...ends];
    }
    if (expression === pexprs.any) return at < symbols.length ? [at + 1] : [];
    return at === symbols.length ? [at] : [];
  }

  function after(expression: PExpr, starts: readonly number[]): number[] {
    return distinct(starts.flatMap((at) => endsOf(expression, at)));
  }

  function endsOfRule(rule: string, at: number): number[] {
    if (at === symbols.length && NAME_RULES.has(rule)) return endsOfWords(["<name>"], at);
    const [key, body] = [`${rule} ${at}`, grammar.rules[rule]?.body];
    const ends = known.get(key) ?? (body ? endsOf(body, at) : []);
    known.set(key, ends);
    return ends;
  }

  function endsOfWords(words: readonly string[], at: number): number[] {
    for (const [index, word] of words.entries()) {
      if (at + index === symbols.length) next.add(word);
      if (symbols[at + index] !== word) return [];
    }
    return [at + words.length];
  }

  endsOfRule(startRule, 0);
  return next;
}

function distinct(places: number[]): number[] {
  return places.length < 2 ? places : [...new Set(places)];
}
