import { wildcardMatches } from "../base/topic-filter.js";

interface Node<Item> {
  readonly children: Map<string, Node<Item>>;
  readonly items: Set<Item>;
}

/** Finds the items whose filter matches a topic, in a time that does not grow with the number of the others. */
export class FilterIndex<Item extends { readonly filter: string }> {
  private readonly root: Node<Item> = { children: new Map(), items: new Set() };

  add(item: Item): void {
    this.nodeOf(item.filter).items.add(item);
  }

  delete(item: Item): void {
    this.nodeOf(item.filter).items.delete(item);
  }

  /** Each match, with the levels that its `+` levels stand for. */
  find(topic: string): { item: Item; matches: string[] }[] {
    const candidates: Item[] = [];
    let nodes = [this.root];
    for (const level of [...topic.split("/"), undefined]) {
      for (const { children, items } of nodes) {
        for (const item of children.get("#")?.items ?? []) candidates.push(item);
        if (level === undefined) for (const item of items) candidates.push(item);
      }
      if (level === undefined) break;
      nodes = nodes.flatMap(({ children }) => [children.get(level) ?? [], children.get("+") ?? []].flat());
    }
    return [...new Set(candidates)].flatMap((item) => {
      const matches = wildcardMatches(item.filter, topic);
      return matches ? [{ item, matches }] : [];
    });
  }

  private nodeOf(filter: string): Node<Item> {
    let node = this.root;
    for (const level of filter.split("/")) {
      const child = node.children.get(level) ?? { children: new Map<string, Node<Item>>(), items: new Set<Item>() };
      node.children.set(level, child);
      node = child;
    }
    return node;
  }
}
