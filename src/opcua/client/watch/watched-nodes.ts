// The variables that `watch` is asked for: each one that is named, and all under a folder or object.
import { looksLikeNodeId } from "../../../language/literals/node-id.js";
import { ConnectionLost } from "../connection/failures.js";
import type { OpcuaSession } from "../connection/session.js";
import { crawl, flatten, pathText, type PlacedNode } from "../nodes/crawl.js";
import { isVariable } from "../nodes/listing.js";
import { explainStatus, isGarbled, withNamespaceUri } from "../nodes/node-id.js";
import { errorOf, resolveNodes, type NotFound } from "../nodes/resolve.js";

export interface WatchedNodes {
  /** Each variable once. */
  readonly nodes: readonly PlacedNode[];
  /** The texts with each NodeId by its namespace URI, since a program download may give a namespace another index. */
  readonly lastingTexts: readonly string[];
}

/** After the first time, a missing node is reported and left out, unless all are: the server may still be starting. */
export async function findWatchedNodes(
  session: OpcuaSession,
  texts: readonly string[],
  isFirst: boolean,
  remark: (text: string) => void,
): Promise<WatchedNodes> {
  const resolutions = await resolveNodes(session, texts);
  const nodes = new Map<string, PlacedNode>();
  const missing: NotFound[] = [];
  for (const resolution of resolutions) {
    if (!resolution.node) {
      missing.push(resolution);
      continue;
    }
    const variables = isVariable(resolution.node)
      ? [resolution.node]
      : await variablesUnder(session, resolution.node, remark);
    if (variables.length === 0) missing.push(noVariableUnder(resolution.node));
    for (const node of variables) if (!nodes.has(node.nodeId)) nodes.set(node.nodeId, node);
  }
  for (const each of missing) {
    if (isFirst) throw errorOf(each);
    if (nodes.size === 0) throw new ConnectionLost(each.message);
    remark(`${each.message} It is watched no more.`);
  }
  const lastingTexts = texts.map((text, index) =>
    looksLikeNodeId(text) ? withNamespaceUri(resolutions[index]?.node?.nodeId ?? text, session.namespaces) : text,
  );
  return { nodes: [...nodes.values()], lastingTexts };
}

/** Properties describe their parent, and are left out. */
async function variablesUnder(
  session: OpcuaSession,
  start: PlacedNode,
  remark: (text: string) => void,
): Promise<PlacedNode[]> {
  const all = flatten(await crawl(session, start)).filter(({ isProperty }) => !isProperty);
  for (const node of all) {
    if (node.problem === undefined) continue;
    remark(
      `${pathText(node)} could not be browsed, so variables may be missing: ${explainStatus(node.nodeId, node.problem)}.`,
    );
  }
  return all.filter((node) => isVariable(node) && !(isGarbled(node.nodeId) && node.problem !== undefined));
}

function noVariableUnder(node: PlacedNode): NotFound {
  return {
    status: "BadNoMatch",
    message: `There is no variable under ${pathText(node) || node.name}.`,
    hint: "`lot opcua browse` shows what there is. A property is watched only if it is named.",
  };
}
