// The tags of a model, as `lot opcua map` would find them on the server that `lot opcua serve` makes of it.
import { allowsWriting, type BaseType } from "../built-in-types.js";
import type { NodeFilter } from "../client/nodes/node-filter.js";
import { OBJECTS, requireNodeId, spellNodeId } from "../client/nodes/node-id.js";
import type { VariableInfo } from "../client/nodes/variables.js";
import { belowObjects, tagsOfVariables } from "../mapping/tags/tag-of-variable.js";
import type { TagList } from "../mapping/tags/tag.js";
import type { OpcuaModel } from "./compile-model.js";
import {
  builtInOf,
  enumItemsOf,
  isStandardSubtype,
  renderUaNodeId,
  standardChild,
  UA_URI,
  type UaNode,
} from "./graph/graph.js";

/** A served namespace has this index whatever it builds on, so that adding a companion model shifts no address. */
export const SERVED_NAMESPACE_INDEX = 2;

/** Those at or below the path `from`. `start` is that path's folder, below `Objects`. */
export function tagsOfModel(
  model: OpcuaModel,
  from: readonly string[] = ["Objects"],
  filter: NodeFilter = () => true,
): TagList & { readonly start: readonly string[] } {
  const below = variablesOf(model).filter(({ node }) => from.every((name, index) => node.path[index] === name));
  const isAtVariable = below.some(({ node }) => node.path.length === from.length);
  const chosen = below.filter(({ node }) => filter(node));
  const namespaces = [...Array<string>(SERVED_NAMESPACE_INDEX).fill(""), model.uri];
  return {
    ...tagsOfVariables(chosen, namespaces),
    start: belowObjects({ path: isAtVariable ? from.slice(0, -1) : from }),
  };
}

function variablesOf({ foreignNodes }: OpcuaModel): VariableInfo[] {
  const objects = foreignNodes.find(({ id }) => id?.uri === UA_URI && id.identifier === OBJECTS);
  // Breadth first, so that a node with two parents is mapped once, by its shortest path.
  const paths = new Map<UaNode, readonly string[]>(objects ? [[objects, ["Objects"]]] : []);
  for (const [parent, above] of paths) {
    for (const { node, via } of parent.children.values()) {
      if (!paths.has(node) && !isStandardSubtype(via, "HasProperty")) paths.set(node, [...above, node.name.text]);
    }
  }
  return [...paths].flatMap(([node, path]) =>
    node.isOwn && node.nodeClass === "Variable" ? asServed(node, path) : [],
  );
}

function asServed(node: UaNode, path: readonly string[]): VariableInfo {
  const { dataType, valueRank = -1, accessLevel = 1, userAccessLevel = accessLevel } = node;
  const nodeId = spellNodeId(requireNodeId(renderUaNodeId(node.id, () => SERVED_NAMESPACE_INDEX)), []) ?? "";
  const [unit] = standardChild(node, "EngineeringUnits")?.value?.items ?? [];
  const [range] = standardChild(node, "EURange")?.value?.items ?? [];
  return {
    node: { nodeId, path, name: node.name.text, nodeClass: "Variable", isProperty: false },
    dataType: {
      name: dataType?.name.text ?? "BaseDataType",
      base: builtInOf(dataType) as BaseType,
      enumNames: new Map(
        enumItemsOf(dataType).map(({ value, name, displayName }) => [value, displayName?.text ?? name]),
      ),
    },
    valueRank,
    reading: { status: "Good", value: null, dimensions: Number(node.value?.isArray ?? valueRank >= 0) },
    canWrite: allowsWriting(accessLevel & userAccessLevel),
    unit: unit?.kind === "unit" ? unit.symbol.text : undefined,
    range: range?.kind === "range" ? { low: range.low, high: range.high } : undefined,
    description: node.description?.text,
  };
}
