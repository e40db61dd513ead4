import picomatch from "picomatch";
import { LotError } from "../../../base/errors.js";

export type NodeFilter = (node: { readonly nodeId: string; readonly path: readonly string[] }) => boolean;

/** Whether `exclude` matches the node, or one on the way to it, for nodes that were not found by browsing. */
export function isExcluded({ nodeId, path }: Parameters<NodeFilter>[0], exclude: NodeFilter | undefined): boolean {
  return exclude !== undefined && path.some((_, index) => exclude({ nodeId, path: path.slice(0, index + 1) }));
}

/**
 * A glob matches the end of a node's path, in any letter case: `Temp*` its name, `Line1/*` its folder too, `Line1/**`
 * all below a folder. A NodeId matches itself. Brackets stand for themselves, since PLCs name array elements with them.
 */
export function nodeFilter(globs: readonly string[]): NodeFilter {
  if (globs.includes("")) throw new LotError("usage", "A glob is empty.", { hint: "Write '*' for every node." });
  const patterns = globs.map((glob) => `**/${glob.replace(/^\//, "").replace(/[()[\]|+!@"]/g, "\\$&")}`);
  const isMatch = picomatch(patterns, { dot: true, nocase: true, noextglob: true, nonegate: true, windows: false });
  return ({ nodeId, path }) => {
    const below = path[0] === "Objects" ? path : ["Objects", ...path];
    return globs.includes(nodeId) || isMatch(below.map((name) => name.replace(/[/\n\r]|^\.{0,2}$/g, "_")).join("/"));
  };
}
