// The state of `browse --interactive`, and what each key does to it. It asks the server only for what is opened or on
// the screen, and never writes to it.
import pLimit from "p-limit";
import { LotError } from "../../base/errors.js";
import { counted } from "../../base/text.js";
import { crawl, flatten, type PlacedNode, type TreeNode } from "../client/nodes/crawl.js";
import { browseProgress, isVariable } from "../client/nodes/listing.js";
import { readAttribute } from "../client/services/read.js";
import type { AddressSpace } from "../client/address-space.js";
import { decodeReadings } from "../client/nodes/values.js";
import { describeVariables, type VariableInfo } from "../client/nodes/variables.js";
import { tagOfVariable } from "../mapping/tags/tag-of-variable.js";
import { TreeView } from "./tree-view.js";

export interface Key {
  /** Such as `up` or `return`. */
  readonly name?: string;
  /** What was typed. */
  readonly sequence?: string;
  readonly ctrl?: boolean;
}

export interface ExplorerHost {
  /** How many rows of the tree fit on the screen. */
  readonly height: () => number;
  readonly onChange: () => void;
  /** Writes the marked nodes as a route. A LotError about the file is shown, and the marks stay. */
  readonly save: (path: string, nodes: readonly PlacedNode[]) => Promise<void>;
  readonly quit: () => void;
}

export const DEFAULT_FILE = "opcua.lot";

export class Explorer {
  /** The server or the file. */
  readonly title: string;
  readonly view: TreeView;
  /** These two are by NodeId. */
  readonly marked = new Map<string, PlacedNode>();
  readonly variables = new Map<string, VariableInfo>();
  message = "";
  prompt: { readonly purpose: "search" | "save"; text: string } | undefined;

  readonly #space: AddressSpace;
  readonly #host: ExplorerHost;
  /** Handles one key at a time, so that a key typed ahead acts on what the previous one has opened. */
  readonly #turn = pLimit(1);
  #everything: TreeNode[] | undefined;
  #search = { text: "", at: -1 };
  #isLeaving = false;

  constructor(space: AddressSpace, start: PlacedNode, host: ExplorerHost) {
    this.title = space.name;
    this.#space = space;
    this.#host = host;
    this.view = new TreeView({ ...start, children: [], isUnopened: true }, host.height);
  }

  start(): Promise<void> {
    return this.#act(() => this.#expand(this.view.root));
  }

  press(key: Key): Promise<void> {
    return this.#act(async () => {
      this.message = "";
      const wasLeaving = this.#isLeaving;
      this.#isLeaving = false;
      await (this.prompt ? this.#type(key, this.prompt) : this.#command(key, wasLeaving));
    });
  }

  /** Reads the values on the screen again. */
  refresh(): Promise<void> {
    return this.#act(async () => {
      const shown = this.view.visibleRows().flatMap(({ node }) => this.variables.get(node.nodeId) ?? []);
      const results = await readAttribute(
        this.#space,
        shown.map(({ node }) => node.nodeId),
        "Value",
      );
      const readings = await decodeReadings(this.#space, results);
      for (const [index, variable] of shown.entries()) variable.reading = readings[index];
      // A value that scrolls back into view is read again, so that an old value is never shown as live.
      this.#forgetUnseen();
    });
  }

  #act(action: () => Promise<void>): Promise<void> {
    return this.#turn(async () => {
      await action();
      this.#host.onChange();
      if (this.#turn.pendingCount > 0) return;
      await this.#describe(this.view.visibleRows().map(({ node }) => node));
      this.#host.onChange();
    });
  }

  async #command({ name, sequence }: Key, wasLeaving: boolean): Promise<void> {
    const row = this.view.current;
    const page = this.view.height();
    const moves: Partial<Record<string, number>> = {
      up: -1,
      k: -1,
      down: 1,
      j: 1,
      pageup: -page,
      pagedown: page,
      home: -Infinity,
      end: Infinity,
    };
    const move = moves[name ?? ""];
    if (move !== undefined) this.view.move(move);
    if (!row || move !== undefined) return;
    const isOpen = this.view.isOpen(row.node);
    switch (sequence === "/" ? sequence : (name ?? "")) {
      case "right":
      case "l":
        await this.#expand(row.node);
        break;
      case "left":
      case "h":
        this.view.close(isOpen && row.node.children.length > 0 ? row.node : (row.parent ?? row.node));
        break;
      case "return":
      case "enter":
        if (isOpen) this.view.close(row.node);
        else await this.#expand(row.node);
        break;
      case "space":
        await this.#toggleMark(row.node);
        break;
      case "/":
        this.prompt = { purpose: "search", text: "" };
        break;
      case "n":
        await this.#findNext();
        break;
      case "w":
        if (this.marked.size > 0) this.prompt = { purpose: "save", text: "" };
        else this.message = "Nothing is marked. Space marks a tag, or all the tags in a folder.";
        break;
      case "q":
        this.#isLeaving = true;
        if (this.marked.size === 0 || wasLeaving) this.#host.quit();
        else this.message = `The marks are not saved: w writes them, q again leaves without.`;
        break;
    }
  }

  async #type({ name, sequence = "", ctrl }: Key, prompt: NonNullable<Explorer["prompt"]>): Promise<void> {
    if (name === "backspace") prompt.text = prompt.text.replace(/.$/su, "");
    else if (name === "escape") this.prompt = undefined;
    else if (name === "return" || name === "enter") {
      this.prompt = undefined;
      if (prompt.purpose === "save") await this.#save(prompt.text.trim() || DEFAULT_FILE);
      else {
        this.#search = { text: prompt.text, at: -1 };
        await this.#findNext();
      }
    } else if (!ctrl && /^\P{Cc}+$/u.test(sequence)) prompt.text += sequence;
  }

  async #expand(node: TreeNode): Promise<void> {
    if (node.isUnopened || node.problem !== undefined) {
      const { children, problem, properties } = await crawl(this.#space, node, { depth: 1 });
      Object.assign(node, { children, problem, properties, isUnopened: false });
    }
    this.view.open(node);
  }

  async #toggleMark(node: TreeNode): Promise<void> {
    await this.#describe([node]);
    const isSingle = isVariable(node) && this.variables.get(node.nodeId)?.dataType?.base !== "Structure";
    const below = isSingle ? [node] : await this.#crawl(node);
    const nodes = below.filter((each) => isVariable(each) && (!each.isProperty || each.nodeId === node.nodeId));

    const variables = await describeVariables(this.#space, nodes, { values: "untyped", withRanks: true });
    const tags = variables.filter((variable) => typeof tagOfVariable(variable) !== "string");
    const isUnmarking = tags.every((tag) => this.marked.has(tag.node.nodeId));
    for (const tag of tags) {
      if (isUnmarking) this.marked.delete(tag.node.nodeId);
      else this.marked.set(tag.node.nodeId, tag.node);
    }
    const [reason, ...more] = variables.map(tagOfVariable).filter((tag) => typeof tag === "string");
    if (variables.length === 0) this.message += "There is no variable here. ";
    else if (reason !== undefined)
      this.message +=
        variables.length === 1
          ? `It cannot be a tag: ${reason}.`
          : `${counted(more.length + 1, "variable")} here cannot be tags.`;
  }

  /** Searches names and NodeIds. The first search browses the whole tree, without values. */
  async #findNext(): Promise<void> {
    const text = this.#search.text.toLowerCase();
    if (text === "") return;
    this.#everything ??= await this.#crawl(this.view.root);
    const byName = this.#everything.filter(({ name }) => name.toLowerCase().includes(text));
    const matches =
      byName.length > 0 ? byName : this.#everything.filter(({ nodeId }) => nodeId.toLowerCase().includes(text));
    this.#search.at = (this.#search.at + 1) % Math.max(matches.length, 1);
    const match = matches[this.#search.at];
    this.message = `${match ? `Match ${this.#search.at + 1} of ${matches.length}; n shows the next.` : `Nothing matches "${this.#search.text}".`} ${incompleteRemark(this.#everything)}`;
    if (match) await this.#reveal(match, this.#everything);
  }

  /** Opens the nodes on the way to one that a crawl has found. */
  async #reveal(match: TreeNode, everything: TreeNode[]): Promise<void> {
    const parents = new Map(everything.flatMap((parent) => parent.children.map((child) => [child, parent] as const)));
    const way: string[] = [];
    for (let step: TreeNode | undefined = match; step && parents.has(step); step = parents.get(step))
      way.unshift(step.nodeId);
    let node = this.view.root;
    for (const nodeId of way) {
      await this.#expand(node);
      node = node.children.find((child) => child.nodeId === nodeId) ?? node;
    }
    this.view.focus(node, this.view.height() >> 1);
  }

  async #crawl(start: TreeNode): Promise<TreeNode[]> {
    const onProgress = browseProgress((text) => {
      this.message = text;
      this.#host.onChange();
    });
    const nodes = flatten(await crawl(this.#space, start, { onProgress }));
    this.message = incompleteRemark(nodes);
    return nodes;
  }

  async #save(path: string): Promise<void> {
    try {
      await this.#host.save(path, [...this.marked.values()]);
      this.marked.clear();
      this.#host.quit();
    } catch (error) {
      if (!(error instanceof LotError) || error.kind !== "input") throw error;
      this.message = `${error.message} Press w to give another name.`;
    }
  }

  async #describe(nodes: readonly TreeNode[]): Promise<void> {
    const unknown = nodes.filter((node) => isVariable(node) && !this.variables.has(node.nodeId));
    // A structure's value comes with the next refresh: the first can take seconds, and must not hold up the others.
    for (const variable of await describeVariables(this.#space, unknown, { values: "plain", withUnits: true })) {
      this.variables.set(variable.node.nodeId, variable);
    }
  }

  #forgetUnseen(): void {
    const seen = new Set(this.view.visibleRows().map(({ node }) => node.nodeId));
    for (const nodeId of this.variables.keys()) if (!seen.has(nodeId)) this.variables.delete(nodeId);
  }
}

function incompleteRemark(nodes: readonly TreeNode[]): string {
  const count = nodes.filter(({ problem }) => problem !== undefined).length;
  return count === 0 ? "" : `${counted(count, "branch", "branches")} could not be read. `;
}
