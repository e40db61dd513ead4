// Finds the patterns that match another without looking at the rest.
import { groupBy } from "../../base/group-by.js";
import { isLiteral, isSystemTopic, mayMatch, mustMatch, UNKNOWN, type Level, type TopicPattern } from "./pattern.js";

export interface Patterned {
  readonly pattern: TopicPattern;
}

/** Items that every query finds together. It is always the same array, so what is worked out for it can be memoized. */
export type Bucket<Item> = readonly [Item, ...Item[]];

/** A query answers with buckets, so that its cost does not grow with the number of items that it finds. */
export interface TopicTrie<Item> {
  /** The items whose pattern `mayMatch` this one. */
  readonly overlapping: (pattern: TopicPattern) => Bucket<Item>[];
  /** The items whose pattern is a filter that this one `mustMatch`. */
  readonly covering: (pattern: TopicPattern) => Bucket<Item>[];
}

/** The items that have at least `depth` levels before any `#`. Its branches grow when a query first needs them. */
interface Node<Item> {
  readonly items: [Item, ...Item[]];
  readonly depth: number;
  branches: Branches<Item> | undefined;
  /** All the branches that go on, as one: a wildcard in a query steps here, and not into each of them. */
  merged: Node<Item> | null | undefined;
}

/** By the level at the node's depth. Those that every query looks for are at hand. */
interface Branches<Item> {
  readonly byLevel: ReadonlyMap<Level | undefined, Node<Item>>;
  readonly plus: Node<Item> | undefined;
  readonly rest: Node<Item> | undefined;
  readonly unknown: Node<Item> | undefined;
  /** The items that have no such level. */
  readonly ended: Node<Item> | undefined;
}

export function topicTrieOf<Item extends Patterned>(items: readonly Item[]): TopicTrie<Item> {
  const roots = new Map(
    [...groupBy(items, ({ pattern }) => realmOf(pattern))].map(([realm, group]) => [realm, nodeOf(group, 0)]),
  );
  return {
    overlapping(pattern) {
      const realm = realmOf(pattern);
      const starts = realm === "either" ? [...roots.values()] : [roots.get(realm), roots.get("either")];
      return search(starts, pattern, false);
    },
    covering: (pattern) => search([roots.get(isSystemTopic(pattern) ? "system" : "plain")], pattern, true),
  };
}

/** System topics are kept apart, since a leading wildcard does not match them. */
function realmOf(pattern: TopicPattern): "system" | "plain" | "either" {
  if (pattern[0] === UNKNOWN) return "either";
  return isSystemTopic(pattern) ? "system" : "plain";
}

function search<Item extends Patterned>(
  pending: (Node<Item> | null | undefined)[],
  pattern: TopicPattern,
  isStrict: boolean,
): Bucket<Item>[] {
  const found: Bucket<Item>[] = [];
  while (pending.length > 0) {
    const node = pending.pop();
    if (!node) continue;
    const level = pattern[node.depth];
    if (level === "#" && !isStrict) {
      found.push(node.items);
      continue;
    }
    if (node.items.length === 1) {
      // Most topics soon part from all others, and a map for each of their later levels would be waste.
      if ((isStrict ? mustMatch : mayMatch)(pattern, node.items[0].pattern)) found.push(node.items);
      continue;
    }
    const { byLevel, plus, rest, unknown, ended } = (node.branches ??= branchesOf(node));
    if (rest) found.push(rest.items);
    if (ended && level === undefined) found.push(ended.items);
    if (level === undefined || level === "#") continue;
    if (!isStrict && !isLiteral(level)) {
      pending.push(mergedOf(node));
      continue;
    }
    if (plus) pending.push(plus);
    if (unknown && !isStrict) pending.push(unknown);
    if (isLiteral(level)) pending.push(byLevel.get(level));
  }
  return found;
}

function branchesOf<Item extends Patterned>({ items, depth }: Node<Item>): Branches<Item> {
  const byLevel = new Map<Level | undefined, Node<Item>>();
  for (const item of items) {
    const level = item.pattern[depth];
    const branch = byLevel.get(level);
    if (branch) branch.items.push(item);
    else byLevel.set(level, nodeOf([item], depth + 1));
  }
  return {
    byLevel,
    plus: byLevel.get("+"),
    rest: byLevel.get("#"),
    unknown: byLevel.get(UNKNOWN),
    ended: byLevel.get(undefined),
  };
}

function nodeOf<Item>(items: [Item, ...Item[]], depth: number): Node<Item> {
  return { items, depth, branches: undefined, merged: undefined };
}

function mergedOf<Item extends Patterned>(node: Node<Item>): Node<Item> | null {
  if (node.merged !== undefined) return node.merged;
  const [first, ...others] = node.items.filter(
    ({ pattern }) => pattern.length > node.depth && pattern[node.depth] !== "#",
  );
  node.merged = first ? nodeOf([first, ...others], node.depth + 1) : null;
  return node.merged;
}
