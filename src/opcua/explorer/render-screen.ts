import type { ChalkInstance } from "chalk";
import stringWidth from "string-width";
import { counted, oneLine } from "../../base/text.js";
import { pathText } from "../client/nodes/crawl.js";
import { typeNameOf } from "../client/nodes/variables.js";
import { accessOf, readingCell } from "../render/value.js";
import { DEFAULT_FILE, type Explorer } from "./explorer.js";
import type { TreeRow } from "./tree-view.js";

/** The title above the tree, and the node, the message and the keys below it. */
export const FRAME_LINES = 4;

const KEYS = "↑↓ move  → open  ← close  space mark  / search  w write route  q quit";
const TYPE_WIDTH = 16;

/** Exactly `rows` lines, none as wide as the screen, since a terminal would wrap it. */
export function renderScreen(
  explorer: Explorer,
  { columns, rows }: { columns: number; rows: number },
  style: ChalkInstance,
): string {
  const { marked, prompt, message, view } = explorer;
  const width = columns - 1;
  const tree = view.visibleRows().map((row) => renderRow(explorer, row, row === view.current, width, style));
  while (tree.length < rows - FRAME_LINES) tree.push("");
  const node = view.current?.node;
  const question = prompt?.purpose === "save" ? `Write ${counted(marked.size, "tag")} to (${DEFAULT_FILE})` : "Search";
  return [
    style.inverse(fitted(` ${explorer.title}   ${counted(marked.size, "tag")} marked`, width)),
    ...tree,
    style.dim(fitted(node ? `${node.nodeId}   ${pathText(node)}` : "", width)),
    style.yellow(fitted(message, width)),
    fitted(prompt ? `${question}: ${prompt.text}█` : KEYS, width),
  ].join("\n");
}

function renderRow(
  explorer: Explorer,
  { node, depth }: TreeRow,
  isCurrent: boolean,
  width: number,
  style: ChalkInstance,
): string {
  const variable = explorer.variables.get(node.nodeId);
  const isLeaf = node.isUnopened
    ? node.nodeClass !== "Object"
    : node.children.length === 0 && node.problem === undefined;
  const arrow = isLeaf ? " " : explorer.view.isOpen(node) ? "▾" : "▸";
  const mark = node.nodeClass === "Variable" ? (explorer.marked.has(node.nodeId) ? "[x] " : "[ ] ") : "";
  const nameWidth = Math.floor((width - TYPE_WIDTH) * 0.55);
  const valueWidth = width - TYPE_WIDTH - nameWidth;
  const below = explorer.view.isOpen(node) ? 0 : countMarkedBelow(explorer, node.path);
  const name = `${isCurrent ? ">" : " "}${"  ".repeat(depth)}${arrow} ${mark}${node.name}${node.nodeClass === "Method" ? "()" : ""}${below > 0 ? ` (${below} marked)` : ""}`;
  const value =
    node.problem === undefined
      ? readingCell(variable?.reading, variable ?? {}, style, valueWidth - 2)
      : { text: `! not read: ${node.problem}`, paint: style.red };
  const type = variable ? `${accessOf(variable).padEnd(2)} ${typeNameOf(variable) ?? "?"}` : "";
  const line = `${fitted(name, nameWidth - 1)} ${(value.paint ?? String)(fitted(value.text, valueWidth - 1))} ${style.cyan(fitted(type, TYPE_WIDTH))}`;
  return isCurrent ? style.bold(line) : line;
}

function countMarkedBelow({ marked }: Explorer, folder: readonly string[]): number {
  let count = 0;
  for (const { path } of marked.values()) {
    if (path.length > folder.length && folder.every((name, index) => path[index] === name)) count++;
  }
  return count;
}

/** Padded, or cut with an ellipsis, to exactly `width` columns. */
function fitted(raw: string, width: number): string {
  let text = oneLine(raw);
  if (stringWidth(text) > width) {
    const characters = Array.from(text).slice(0, Math.max(width, 0));
    while (characters.length > 0 && stringWidth(characters.join("")) >= width) characters.pop();
    text = `${characters.join("")}…`;
  }
  return text + " ".repeat(Math.max(0, width - stringWidth(text)));
}
