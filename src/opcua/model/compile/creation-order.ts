import { isType, ownedChildrenOf, type UaNode } from "../graph/graph.js";

/** Each node, then its members, depth first; and before a type, the types that it uses. New ids are given in this order. */
export function inCreationOrder(roots: readonly UaNode[]): UaNode[] {
  const ordered: UaNode[] = [];
  const seen = new Set<UaNode>();
  // Iterative, since a chain of types that use each other may be deeper than the call stack.
  const stack: { root: UaNode; tree?: UaNode[] }[] = roots
    .filter(({ parent }) => !parent?.isOwn)
    .map((root) => ({ root }))
    .reverse();
  for (let step = stack.pop(); step; step = stack.pop()) {
    const { root } = step;
    if (step.tree) for (const node of step.tree) ordered.push(node);
    else if (!seen.has(root)) {
      seen.add(root);
      const tree = treeOf(root);
      stack.push({ root, tree });
      if (!isType(root)) continue;
      const used = new Set(
        tree.flatMap((node) => [
          node.supertype,
          node.typeDefinition,
          ...(node.fields ?? []).map((field) => field.dataType),
        ]),
      );
      for (const type of [...used].reverse()) if (type?.isOwn) stack.push({ root: type });
    }
  }
  return ordered;
}

function treeOf(node: UaNode): UaNode[] {
  return [node, ...(node.encodings ?? []), ...ownedChildrenOf(node).flatMap((child) => treeOf(child.node))];
}
