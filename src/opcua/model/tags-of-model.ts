// The tags of a model, as `lot opcua map` would find them on the server that `lot opcua serve` makes of it.
import { lotTypeOf } from "../mapping/data-types.js";
import type { MappedTag, SkippedNode, TagList } from "../mapping/tag.js";
import type { OpcuaModel } from "./compile-model.js";
import {
  builtInOf,
  enumItemsOf,
  isStandardSubtype,
  renderNodeId,
  standardChild,
  UA_URI,
  type UaNode,
} from "./graph.js";

/** A served namespace has this index whatever it builds on, so that adding a companion model shifts no address. */
export const SERVED_NAMESPACE_INDEX = 2;

const CURRENT_WRITE = 2;

export function tagsOfModel(model: OpcuaModel): TagList {
  const tags: MappedTag[] = [];
  const skipped: SkippedNode[] = [];
  const objects = model.foreignNodes.find(({ id }) => id?.uri === UA_URI && id.identifier === "i=85");
  // Breadth first, so that a node with two parents is mapped once, by its shortest path.
  const paths = new Map<UaNode, readonly string[]>(objects ? [[objects, []]] : []);
  for (const [parent, above] of paths) {
    for (const { node, via } of parent.children.values()) {
      if (paths.has(node) || isStandardSubtype(via, "HasProperty")) continue;
      const path = [...above, node.name.text];
      paths.set(node, path);
      if (!node.isOwn || node.nodeClass !== "Variable") continue;
      const found = tagOf(model, node, path);
      if ("reason" in found) skipped.push(found);
      else tags.push(found);
    }
  }
  return {
    tags,
    skipped,
    namespaces: Array.from({ length: SERVED_NAMESPACE_INDEX + 1 }, () => "").with(SERVED_NAMESPACE_INDEX, model.uri),
  };
}

function tagOf({ names }: OpcuaModel, node: UaNode, path: readonly string[]): MappedTag | SkippedNode {
  const { valueRank = -1, accessLevel = 1, userAccessLevel = accessLevel } = node;
  const nodeId = renderNodeId(node.id, () => SERVED_NAMESPACE_INDEX);
  const dataType = lotTypeOf(builtInOf(node.dataType));
  if (dataType === undefined)
    return { path, nodeId, reason: `a route has no DATA_TYPE for ${names.show(node.dataType ?? node)}` };
  if (valueRank > 1) return { path, nodeId, reason: "a route cannot read a matrix" };
  const [unit] = standardChild(node, "EngineeringUnits")?.value?.items ?? [];
  const [range] = standardChild(node, "EURange")?.value?.items ?? [];
  const states = enumItemsOf(node.dataType).map(({ value, name }) => `${value} = ${name}`);
  return {
    nodeId,
    path,
    dataType,
    isArray: node.value?.isArray ?? valueRank >= 0,
    canWrite: (accessLevel & userAccessLevel & CURRENT_WRITE) !== 0,
    unit: unit?.kind === "unit" ? unit.symbol.text : undefined,
    description: [node.description?.text, states.join(", ")].filter(Boolean).join(" ") || undefined,
    range: range?.kind === "range" ? { low: range.low, high: range.high } : undefined,
  };
}
