import type { ChalkInstance } from "chalk";
import { renderTable, type TableRow } from "../../base/table.js";
import { counted, oneLine } from "../../base/text.js";
import { pathText, type PlacedNode, type TreeNode } from "../client/nodes/crawl.js";
import type { NodeListing, NodeRecord, ReadResult } from "../client/nodes/listing.js";
import { explainStatus } from "../client/nodes/node-id.js";
import { typeNameOf, type VariableInfo } from "../client/nodes/variables.js";
import { renderCsvRows } from "./csv.js";
import { accessOf, readingCell } from "./value.js";

const CSV_COLUMNS = [
  "nodeId",
  "path",
  "nodeClass",
  "dataType",
  "value",
  "status",
  "writable",
  "unit",
  "browseStatus",
] as const;

const LONGEST_VALUE = 36;
const MAX_BRANCHES_NAMED = 10;

export function renderTree({ root, nodes, variables }: NodeListing, style: ChalkInstance): string {
  const shown = withAncestors(root, nodes);
  const rows: TableRow[] = [];
  const stack = [{ node: root, lead: "", indent: "" }];
  for (let next = stack.pop(); next; next = stack.pop()) {
    const { node, lead, indent } = next;
    const name = node === root ? pathText(node) || node.name : node.name;
    rows.push([lead + name + suffixOf(node), ...nodeCells(node, variables.get(node), style)]);
    const children = node.children.filter((child) => shown.has(child) && !isShownOnParent(child, variables.get(node)));
    if (node.problem !== undefined) {
      const text = `${indent}${children.length > 0 ? "├" : "└"}─ ! not read`;
      rows.push([
        { text, paint: style.red },
        { text: node.problem, paint: style.red },
      ]);
    }
    for (const [index, child] of children.toReversed().entries()) {
      stack.push({
        node: child,
        lead: indent + (index === 0 ? "└─ " : "├─ "),
        indent: indent + (index === 0 ? "   " : "│  "),
      });
    }
  }
  return renderTable(rows).join("\n");
}

/** The value, type, access and NodeId. */
function nodeCells(
  node: PlacedNode,
  variable: VariableInfo | undefined,
  style: ChalkInstance,
  longest = LONGEST_VALUE,
): TableRow {
  const nodeId = { text: node.nodeId, paint: style.dim };
  if (!variable) return ["", "", "", nodeId];
  const type = { text: typeNameOf(variable) ?? "?", paint: style.cyan };
  return [readingCell(variable.reading, variable, style, longest), type, accessOf(variable), nodeId];
}

export function renderReadResults(results: readonly ReadResult[], style: ChalkInstance): string {
  const rows = results.map((result): TableRow => {
    if (!result.variable) return [result.text, { text: result.failure.status, paint: style.red }];
    return [pathText(result.variable.node), ...nodeCells(result.variable.node, result.variable, style, Infinity)];
  });
  return renderTable(rows).join("\n");
}

export function renderCsv(records: readonly NodeRecord[]): string {
  const rows = records.map((record) =>
    CSV_COLUMNS.map((column) =>
      column === "dataType" && record.isArray ? `${record.dataType ?? ""}[]` : record[column],
    ),
  );
  return renderCsvRows([CSV_COLUMNS, ...rows]);
}

export function renderBrowseSummary({ nodes, variables }: NodeListing, depth: number | undefined): string {
  const isCut = depth !== undefined && (nodes.length === 0 || nodes.some(({ isUnopened }) => isUnopened));
  return `${counted(nodes.length, "node")}, of which ${counted(variables.size, "variable")}.${isCut ? ` Nothing below depth ${depth} was read.` : ""}`;
}

/** Ends a run in which some branches could not be read. */
export function renderIncomplete(unread: readonly TreeNode[]): string {
  const lines = unread
    .slice(0, MAX_BRANCHES_NAMED)
    .map((node) => `  ${oneLine(pathText(node))}: ${explainStatus(node.nodeId, node.problem ?? "")}`);
  if (unread.length > lines.length) lines.push(`  and ${unread.length - lines.length} more`);
  return [
    `The result is incomplete: ${counted(unread.length, "branch", "branches")} could not be read.`,
    ...lines,
  ].join("\n");
}

/** A method gets brackets, and an object that the depth kept closed an ellipsis, so that it does not look empty. */
function suffixOf({ nodeClass, isUnopened }: TreeNode): string {
  if (nodeClass === "Method") return "()";
  return isUnopened && nodeClass !== "Variable" ? " …" : "";
}

function isShownOnParent({ isProperty, name, problem }: TreeNode, parent: VariableInfo | undefined): boolean {
  return isProperty && problem === undefined && name === "EngineeringUnits" && parent?.unit !== undefined;
}

function withAncestors(root: TreeNode, nodes: readonly TreeNode[]): Set<TreeNode> {
  const shown = new Set(nodes);
  const order = [root];
  for (const node of order) for (const child of node.children) order.push(child);
  for (const node of order.reverse()) if (node.children.some((child) => shown.has(child))) shown.add(node);
  return shown;
}
