// Which nodes of a tree are open, where the cursor is, and which rows are on the screen. It asks no server.
import type { TreeNode } from "../client/nodes/crawl.js";

export interface TreeRow {
  readonly node: TreeNode;
  readonly depth: number;
  readonly parent?: TreeNode;
}

export class TreeView {
  readonly root: TreeNode;
  /** How many rows fit on the screen now. */
  readonly height: () => number;
  readonly #open = new Set<TreeNode>();
  #rows: TreeRow[] = [];
  #cursor = 0;
  #top = 0;

  constructor(root: TreeNode, height: () => number) {
    this.root = root;
    this.height = height;
  }

  get current(): TreeRow | undefined {
    return this.#rows[this.#cursor];
  }

  /** Scrolls as little as keeps the cursor on the screen, and the screen full. */
  visibleRows(): TreeRow[] {
    const height = this.height();
    this.#top = Math.max(0, Math.min(this.#top, this.#cursor, this.#rows.length - height), this.#cursor - height + 1);
    return this.#rows.slice(this.#top, this.#top + height);
  }

  isOpen(node: TreeNode): boolean {
    return this.#open.has(node);
  }

  move(rows: number): void {
    this.#cursor = Math.max(0, Math.min(this.#cursor + rows, this.#rows.length - 1));
  }

  open(node: TreeNode): void {
    this.#open.add(node);
    this.focus(node, node.children.length);
  }

  close(node: TreeNode): void {
    this.#open.delete(node);
    this.focus(node, 0);
  }

  /** Puts the cursor on a node, with room for `rowsBelow` under it. */
  focus(target: TreeNode, rowsBelow: number): void {
    this.#rows = [];
    const stack: TreeRow[] = [{ node: this.root, depth: 0 }];
    for (let row = stack.pop(); row; row = stack.pop()) {
      if (row.node === target) this.#cursor = this.#rows.length;
      this.#rows.push(row);
      if (!this.isOpen(row.node)) continue;
      for (const node of row.node.children.toReversed()) stack.push({ node, depth: row.depth + 1, parent: row.node });
    }
    this.#top = Math.max(this.#top, this.#cursor + rowsBelow - this.height() + 1);
  }
}
