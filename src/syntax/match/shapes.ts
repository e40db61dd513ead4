// Matches shapes against the grammar, each only once: real LoT has few, and Ohm is slow. Its untyped nodes stay here.
import grammar from "../lot.ohm-bundle.js";
import { withPlainOperands, withRealOperands } from "./operands.js";
import type { Part } from "./part.js";

export type ShapeMatch =
  | { readonly kind: "match"; readonly part: Part }
  /** `at` is the furthest symbol that matching reached; past the last if the shape ended too soon. */
  | { readonly kind: "mismatch"; readonly at: number }
  | { readonly kind: "too-deep" };

/** The shapes seen so far, a step for each symbol, so that looking one up builds no string. */
interface ShapeTrie {
  next: Map<string, ShapeTrie> | undefined;
  /** The step that was last taken from here. Most places have only one. */
  lastSymbol: string;
  lastTo: ShapeTrie | undefined;
  match: ShapeMatch | undefined;
}

/** Bounds the memory of a long-running command, and of text in which no two lines are alike. */
const MOST_STEPS = 200_000;

let known: ShapeTrie = emptyTrie();
let steps = 0;

export function matchShape(rule: string, items: readonly { readonly symbol: string }[]): ShapeMatch {
  if (steps > MOST_STEPS) [known, steps] = [emptyTrie(), 0];
  let shape = follow(known, rule);
  for (const item of items) shape = follow(shape, item.symbol);
  return (shape.match ??= matchNewShape(
    rule,
    items.map(({ symbol }) => symbol),
  ));
}

function matchNewShape(rule: string, symbols: readonly string[]): ShapeMatch {
  const plain = withPlainOperands(rule, symbols);
  if (plain.every((symbol, index) => symbol === symbols[index])) return matchAfresh(rule, symbols);
  const match = matchShape(
    rule,
    plain.map((symbol) => ({ symbol })),
  );
  return match.kind === "match" ? { kind: "match", part: withRealOperands(match.part, symbols) } : match;
}

/** Symbols that the grammar only ever offers side by side. A match holds places, not symbols, so one serves them all. */
export const ALIKE = [
  ["*", "/", "%"],
  ["==", "!=", ">=", "<=", ">", "<"],
];

function follow(from: ShapeTrie, symbol: string): ShapeTrie {
  if (from.lastTo && from.lastSymbol === symbol) return from.lastTo;
  from.lastSymbol = symbol;
  return (from.lastTo = from.next?.get(symbol) ?? branch(from, symbol));
}

function branch(from: ShapeTrie, symbol: string): ShapeTrie {
  const to = emptyTrie();
  from.next ??= new Map();
  for (const each of ALIKE.find((symbols) => symbols.includes(symbol)) ?? [symbol]) from.next.set(each, to);
  steps++;
  return to;
}

function emptyTrie(): ShapeTrie {
  return { next: undefined, lastSymbol: "", lastTo: undefined, match: undefined };
}

/** Rules whose inside says nothing more than their tokens do. */
const LEAVES = new Set(["name", "word", "castType", "restOfLine"]);

/** A node of Ohm's tree. Its public wrappers cost half as much again as the match, so the pinned version's own are read. */
interface OhmNode {
  readonly ctorName: string;
  readonly matchLength: number;
  readonly children?: readonly OhmNode[];
  /** From the start of the nearest node that is no iteration. */
  readonly childOffsets?: readonly number[];
}

/** Asks Ohm, whatever is known. */
export function matchAfresh(rule: string, symbols: readonly string[]): ShapeMatch {
  const shape = symbols.map((symbol) => `${symbol} `).join("");
  const indexAt = [0];
  for (let offset = 0; offset < shape.length; offset++) {
    indexAt.push((indexAt[offset] ?? 0) + (shape[offset] === " " ? 1 : 0));
  }
  try {
    const result = grammar.match(shape, rule);
    if (result.failed()) return { kind: "mismatch", at: indexAt[result.getRightmostFailurePosition()] ?? 0 };
    return { kind: "match", part: partOf((result as unknown as { _cst: OhmNode })._cst, 0, indexAt) };
  } catch (error) {
    if (error instanceof RangeError) return { kind: "too-deep" };
    throw error;
  }
}

function partOf(node: OhmNode, start: number, indexAt: readonly number[]): Part {
  const end = start + node.matchLength;
  const parts: Part[] = [];
  const terminals: number[] = [];
  // The iterations in a node are added to this list as they are met.
  const holders = LEAVES.has(node.ctorName) ? [] : [node];
  for (const { children = [], childOffsets = [] } of holders) {
    children.forEach((child, index) => {
      if (child.matchLength === 0) return;
      const childStart = start + (childOffsets[index] ?? 0);
      if (child.ctorName === "_iter") holders.push(child);
      else if (child.children) parts.push(partOf(child, childStart, indexAt));
      else
        for (let at = indexAt[childStart] ?? 0; at < (indexAt[childStart + child.matchLength] ?? 0); at++)
          terminals.push(at);
    });
  }
  if (parts[0] && parts.length === 1 && terminals.length === 0) return parts[0];
  // Ohm hands over `(a b)*` as all the a's, then all the b's.
  parts.sort((a, b) => a.from - b.from);
  terminals.sort((a, b) => a - b);
  return { rule: node.ctorName, from: indexAt[start] ?? 0, to: indexAt[end] ?? 0, parts, terminals };
}
