// Matches shapes against the grammar, each only once: real LoT has few, and Ohm is slow. Its untyped nodes stay here.
import type { Node } from "ohm-js";
import grammar from "./lot.ohm-bundle.js";

/** What one rule matched, by the indexes of a shape's symbols. A rule that only passes another on leaves no part. */
export interface Part {
  readonly rule: string;
  readonly from: number;
  /** Exclusive. */
  readonly to: number;
  readonly parts: readonly Part[];
  /** The symbols that the rule spells out itself. */
  readonly terminals: readonly number[];
}

export type ShapeMatch =
  | { readonly kind: "match"; readonly part: Part }
  /** `at` is the furthest symbol that matching reached; past the last if the shape ended too soon. */
  | { readonly kind: "mismatch"; readonly at: number }
  | { readonly kind: "too-deep" };

/** The shapes seen so far, a step for each symbol, so that looking one up builds no string. */
interface ShapeTrie {
  next: Map<string, ShapeTrie> | undefined;
  match: ShapeMatch | undefined;
}

/** Bounds the memory of a long-running command, and of text in which no two lines are alike. */
const MOST_STEPS = 200_000;

let known: ShapeTrie = { next: undefined, match: undefined };
let steps = 0;

export function matchShape(rule: string, items: readonly { readonly symbol: string }[]): ShapeMatch {
  if (steps > MOST_STEPS) [known, steps] = [{ next: undefined, match: undefined }, 0];
  let shape = follow(known, rule);
  for (const item of items) shape = follow(shape, item.symbol);
  return (shape.match ??= matchAfresh(rule, items.map(({ symbol }) => `${symbol} `).join("")));
}

function follow(from: ShapeTrie, symbol: string): ShapeTrie {
  let to = from.next?.get(symbol);
  if (!to) {
    (from.next ??= new Map()).set(symbol, (to = { next: undefined, match: undefined }));
    steps++;
  }
  return to;
}

/** Rules whose inside says nothing more than their tokens do. */
const LEAVES = new Set(["name", "word", "castType", "restOfLine"]);

const semantics = grammar.createSemantics();

function matchAfresh(rule: string, shape: string): ShapeMatch {
  const indexAt = [0];
  for (let offset = 0; offset < shape.length; offset++) {
    indexAt.push((indexAt[offset] ?? 0) + (shape[offset] === " " ? 1 : 0));
  }
  try {
    const result = grammar.match(shape, rule);
    if (result.failed()) return { kind: "mismatch", at: indexAt[result.getRightmostFailurePosition()] ?? 0 };
    return { kind: "match", part: partOf(semantics(result) as Node, indexAt) };
  } catch (error) {
    if (error instanceof RangeError) return { kind: "too-deep" };
    throw error;
  }
}

function partOf(node: Node, indexAt: readonly number[]): Part {
  const parts: Part[] = [];
  const terminals: number[] = [];
  const rangeOf = ({ source }: Node): [number, number] => [indexAt[source.startIdx] ?? 0, indexAt[source.endIdx] ?? 0];
  const collect = (child: Node): void => {
    const [from, to] = rangeOf(child);
    if (child.isIteration()) child.children.forEach(collect);
    else if (child.isTerminal()) for (let index = from; index < to; index++) terminals.push(index);
    else if (to > from) parts.push(partOf(child, indexAt));
  };
  if (!LEAVES.has(node.ctorName)) node.children.forEach(collect);
  const [only] = parts;
  if (only && parts.length === 1 && terminals.length === 0) return only;
  // Ohm hands over `(a b)*` as all the a's, then all the b's.
  parts.sort((a, b) => a.from - b.from);
  terminals.sort((a, b) => a - b);
  const [from, to] = rangeOf(node);
  return { rule: node.ctorName, from, to, parts, terminals };
}
