// Finds the patterns that match another without looking at the rest.
import { groupBy } from "../../base/group-by.js";
import { isLiteral, isSystemTopic, UNKNOWN, type Level, type TopicPattern } from "./pattern.js";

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
  /** By the level at `depth`, which is undefined for the items that end here. */
  branches: Map<Level | undefined, Node<Item>> | undefined;
  /** All the branches that go on, as one: a wildcard in a query steps here, and not into each of them. */
  merged: Node<Item> | null | undefined;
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
    const branches = branchesOf(node);
    const rest = branches.get("#");
    const ended = level === undefined ? branches.get(undefined) : undefined;
    if (rest) found.push(rest.items);
    if (ended) found.push(ended.items);
    if (level === undefined || level === "#") continue;
    if (isStrict) pending.push(branches.get("+"));
    else if (isLiteral(level)) pending.push(branches.get("+"), branches.get(UNKNOWN));
    else pending.push(mergedOf(node));
    if (isLiteral(level)) pending.push(branches.get(level));
  }
  return found;
}

function branchesOf<Item extends Patterned>(node: Node<Item>): Map<Level | undefined, Node<Item>> {
  if (node.branches) return node.branches;
  const branches = new Map<Level | undefined, Node<Item>>();
  for (const item of node.items) {
    const level = item.pattern[node.depth];
    const branch = branches.get(level);
    if (branch) branch.items.push(item);
    else branches.set(level, nodeOf([item], node.depth + 1));
  }
  return (node.branches = branches);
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
