// The syntax tree of a Python cell. The parser is loaded with the first script, so a project without one never pays for it.
import type { parser } from "@lezer/python";
import { memoize } from "../../base/memoize.js";
import type { Span } from "../../base/span.js";
import { loadPythonParser } from "../../source/lazy-libraries.cjs";
import type { Cell } from "../../source/source-file.js";

export type PythonTree = ReturnType<typeof parser.parse>;
export type PythonNode = PythonTree["topNode"];

/** Bad Python gives a tree with error nodes, never an exception. */
export const pythonTreeOf = memoize((cell: Cell): PythonTree => loadPythonParser().parse(cell.text));

/** The nodes directly under `node`, without comments. */
export function childNodesOf(node: PythonNode): PythonNode[] {
  const children: PythonNode[] = [];
  for (let child = node.firstChild; child; child = child.nextSibling) {
    if (child.name !== "Comment") children.push(child);
  }
  return children;
}

export function spanOfNode({ from, to }: { readonly from: number; readonly to: number }): Span {
  return { start: from, end: to };
}
