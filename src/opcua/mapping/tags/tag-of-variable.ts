// From variables to tags, for a server and a model alike. The type comes from the DataType and ValueRank attributes,
// never from a value that happens to be there. Pure.
import { memoize } from "../../../base/memoize.js";
import type { PlacedNode } from "../../client/nodes/crawl.js";
import { isAbstract } from "../../client/nodes/data-types.js";
import { isGarbled } from "../../client/nodes/node-id.js";
import { dimensionsOf, type VariableInfo } from "../../client/nodes/variables.js";
import { lotTypeOf } from "./data-types.js";
import type { MappedTag, SkippedNode, TagList } from "./tag.js";

export const NOT_UTF8 = "its NodeId is not UTF-8, so no route can name it";

export function tagsOfVariables(variables: readonly VariableInfo[], namespaces: readonly string[]): TagList {
  const tags: MappedTag[] = [];
  const skipped: SkippedNode[] = [];
  for (const variable of variables) {
    const tag = tagOfVariable(variable);
    if (typeof tag === "string") skipped.push(skippedNode(variable.node, tag));
    else tags.push(tag);
  }
  return { tags, skipped, namespaces };
}

/** The tag, or the reason why there can be none. */
export function tagOfVariable(variable: VariableInfo): MappedTag | string {
  const { node, dataType, problem, canWrite = false, unit, range, reading } = variable;
  if (!dataType && isGarbled(node.nodeId)) return NOT_UTF8;
  if (!dataType) return `its DataType could not be read (${problem ?? ""})`;
  const { name, base, enumNames } = dataType;
  const now = reading?.wireType === undefined ? "" : `; it holds a value of type ${reading.wireType} now`;
  if (base === undefined) return `the server does not say what its type ${name} derives from${now}`;
  if (isAbstract(dataType)) return `its type ${name} is abstract, so the type of its value may change${now}`;
  if (base === "Structure")
    return `its type ${name} is a structure; only its member variables, if it has any, can be tags`;
  const lotType = lotTypeOf(base);
  if (lotType === undefined) return `a route has no DATA_TYPE for ${name === base ? name : `${name} (${base})`}`;
  if (dimensionsOf(variable) > 1) return "it is a matrix, and a tag holds one value or one array";
  if (variable.valueRank === undefined && reading?.dimensions === undefined) return "its ValueRank could not be read";
  const legend = enumNames ? legendOf(enumNames) : "";
  // Some servers fill every Description with the node's name, which tells nobody anything.
  const told = variable.description === node.name ? undefined : variable.description;
  const description = legend && told ? `${told} (${legend})` : legend || told;
  const isArray = dimensionsOf(variable) === 1;
  return {
    nodeId: node.nodeId,
    path: belowObjects(node),
    dataType: lotType,
    isArray,
    canWrite,
    unit,
    range,
    description,
  };
}

/** A longer legend, such as that of a table of error codes, is not repeated in each tag. */
const LONGEST_LEGEND = 4000;

const legendOf = memoize((names: ReadonlyMap<number, string>): string => {
  const legend = [...names].map(([value, label]) => `${value} = ${label}`).join(", ");
  return legend.length > LONGEST_LEGEND ? "" : legend;
});

export function belowObjects({ path }: Pick<PlacedNode, "path">): readonly string[] {
  return path[0] === "Objects" ? path.slice(1) : path;
}

export function skippedNode(node: PlacedNode, reason: string): SkippedNode {
  return { path: belowObjects(node), nodeId: node.nodeId, reason };
}
