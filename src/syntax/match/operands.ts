// Arithmetic makes most of a project's distinct shapes, and they differ mainly in the kind of each operand.
import type { Part } from "./part.js";

/** By symbol, the rule of `atom` that matches it. */
const OPERAND_RULES = new Map([
  ["<variable>", "variable"],
  ["<number>", "number"],
  ["<string>", "string"],
  ["<round>", "group"],
]);

const OPERATORS = new Set(["+", "-", "*", "/", "%"]);

/** Under other start rules a `-` may be the sign of a literal, and a `+` may join the parts of a setting. */
const ARITHMETIC_RULES = new Set(["statement", "expression"]);

/** The same shape with a variable for each operand where the grammar can take nothing but an `atom`. */
export function withPlainOperands(rule: string, symbols: readonly string[]): readonly string[] {
  if (!ARITHMETIC_RULES.has(rule)) return symbols;
  let mayBeInPath = false;
  return symbols.map((symbol, index) => {
    const before = symbols[index - 1] ?? "";
    mayBeInPath ||= before === "TOPIC" || before === "JSON";
    const isAtom = OPERATORS.has(before) && !(before === "+" && mayBeInPath);
    return isAtom && OPERAND_RULES.has(symbol) ? "<variable>" : symbol;
  });
}

/** Turns the match of such a shape into that of the real one. */
export function withRealOperands({ rule, from, to, parts, terminals }: Part, symbols: readonly string[]): Part {
  const real = rule === "variable" ? OPERAND_RULES.get(symbols[from] ?? "") : undefined;
  return { rule: real ?? rule, from, to, parts: parts.map((part) => withRealOperands(part, symbols)), terminals };
}
