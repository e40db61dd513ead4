// Nodes get ids of our own, and the user's text appears only in quoted, escaped labels.
import { oneLine } from "../../base/text.js";
import type { GraphDocument } from "./graph-document.js";

/** The characters to write as entities, since Mermaid reads HTML and Markdown in a label. */
const MERMAID_MARK = /[^\p{L}\p{N}_ /.+{}-]|(?<![\p{L}\p{N}])_|^[+-]/gu;

export function renderMermaid(document: GraphDocument): string {
  const { nodes, arrows } = diagramOf(document);
  const quoted = (text: string): string =>
    `"${text.replace(MERMAID_MARK, (mark) => `#${mark.codePointAt(0) ?? 0};`) || " "}"`;
  return [
    "flowchart LR",
    ...nodes.map(({ id, label, isTopic }) => (isTopic ? `  ${id}([${quoted(label)}])` : `  ${id}[${quoted(label)}]`)),
    ...arrows.map(({ from, to, label }) =>
      label === undefined ? `  ${from} --> ${to}` : `  ${from} -.->|${label}| ${to}`,
    ),
  ].join("\n");
}

export function renderDot(document: GraphDocument): string {
  const { nodes, arrows } = diagramOf(document);
  const quoted = (text: string): string => `"${text.replace(/["\\]/g, "\\$&").replaceAll("&", "&amp;")}"`;
  return [
    "digraph topics {",
    "  rankdir=LR;",
    ...nodes.map(
      ({ id, label, isTopic }) => `  ${id} [label=${quoted(label)}, shape=box${isTopic ? ", style=rounded" : ""}];`,
    ),
    ...arrows.map(
      ({ from, to, label }) => `  ${from} -> ${to}${label === undefined ? "" : ` [label="${label}", style=dashed]`};`,
    ),
    "}",
  ].join("\n");
}

interface DiagramNode {
  readonly id: string;
  readonly label: string;
  readonly isTopic: boolean;
}

/** An arrow without a label is a message that is certainly delivered. */
interface Arrow {
  readonly from: string;
  readonly to: string;
  readonly label?: string;
}

function diagramOf({ topics, calls }: GraphDocument): { nodes: DiagramNode[]; arrows: Arrow[] } {
  const nodes = new Map<string, DiagramNode>();
  const idOf = (text: string, isTopic: boolean): string => {
    const key = `${isTopic ? "t" : "d"}${text}`;
    const node = nodes.get(key) ?? { id: `n${nodes.size + 1}`, label: oneLine(text), isTopic };
    nodes.set(key, node);
    return node.id;
  };
  const arrows = new Map<string, Arrow>();
  const add = (from: string, to: string, label?: string): void =>
    void arrows.set([from, to, label].join(" "), { from, to, label });
  for (const { topic, writers, readers } of topics) {
    const id = idOf(topic, true);
    for (const { kind, name, how } of writers)
      add(idOf(`${kind} ${name}`, false), id, how === "keeps" ? how : undefined);
    for (const { kind, name, how, certain } of readers) {
      add(id, idOf(`${kind} ${name}`, false), certain === false ? "maybe" : how === "reads" ? "read" : undefined);
    }
  }
  for (const { caller, callee } of calls)
    add(idOf(`action ${caller}`, false), idOf(`action ${callee}`, false), "calls");
  return { nodes: [...nodes.values()], arrows: [...arrows.values()] };
}
