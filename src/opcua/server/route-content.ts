// A stand-in PLC: exactly the variables that one route names, at the addresses that it uses.
import type * as Ua from "node-opcua";
import { LotError } from "../../base/errors.js";
import { toNodeId } from "../client/nodes/node-id.js";
import { UA_URI } from "../model/graph/graph.js";
import { SERVER_URI } from "../nodeset/load-nodeset.js";
import type { ReportActivity, ServerContent } from "./content.js";
import { reportWrites } from "./report-writes.js";
import type { RouteNode, RouteNodes } from "./route-nodes.js";
import type { SimulatedSignal } from "./simulate.js";
import { firstVariant } from "./variants.js";

/** A route does not say how long an array is. */
const ARRAY_LENGTH = 4;

export function contentOfRoute({ nodes, uriByIndex }: RouteNodes): ServerContent {
  return {
    serverUri: uriByIndex.get(1),
    fill(space, report) {
      const highest = nodes.reduce((most, { nodeId = "i=0" }) => Math.max(most, toNodeId(nodeId).namespace), 1);
      for (let index = 2; index <= highest; index++) {
        const uri = uriByIndex.get(index) ?? `${SERVER_URI}:ns${index}`;
        if (uri === UA_URI || space.registerNamespace(uri).index !== index) {
          throw new LotError("input", `The route's comments give the namespace ${uri} two indexes.`);
        }
      }
      // Folders, and variables that are addressed by path, get their ids in a separate namespace, so that none clashes
      // with a tag's.
      const spare = space.registerNamespace(`${SERVER_URI}:folders`);
      return addNodes(space, spare, nodes, report);
    },
  };
}

function addNodes(
  space: Ua.AddressSpace,
  spare: Ua.INamespace,
  nodes: readonly RouteNode[],
  report: ReportActivity,
): SimulatedSignal[] {
  const keyOf = (path: readonly string[]): string => JSON.stringify(path);
  const made = new Map<string, Ua.BaseNode>();
  /** A node that every server has, such as `Objects/Server/ServerStatus`. */
  const standardAt = (path: readonly string[]): Ua.BaseNode | undefined =>
    path.reduce<Ua.BaseNode | undefined>((node, name) => {
      const children = node?.findReferencesExAsObject("HierarchicalReferences");
      return children?.find(({ nodeId, browseName }) => nodeId.namespace === 0 && browseName.name === name);
    }, space.rootFolder);
  function nodeAt(path: readonly string[]): Ua.BaseNode {
    const node =
      made.get(keyOf(path)) ??
      standardAt(path) ??
      spare.addObject({ ...placeOf(path, spare), typeDefinition: "FolderType" });
    made.set(keyOf(path), node);
    return node;
  }
  function placeOf(
    path: readonly string[],
    { index }: Ua.INamespace,
  ): Pick<Ua.AddObjectOptions, "browseName" | "componentOf" | "organizedBy"> {
    const parent = nodeAt(path.slice(0, -1));
    const browseName = { name: path.at(-1) ?? "", namespaceIndex: index };
    return "dataType" in parent ? { browseName, componentOf: parent } : { browseName, organizedBy: parent };
  }

  // A structure's members lie under a variable, which must be made before them.
  return nodes
    .toSorted((a, b) => a.path.length - b.path.length)
    .flatMap(({ path, type, isArray, isWritable, description, range, ...node }) => {
      const nodeId = node.nodeId === undefined ? undefined : toNodeId(node.nodeId);
      // One of the standard's own, such as the server's clock.
      if (nodeId ? space.findNode(nodeId) : standardAt(path)) return [];
      const namespace = nodeId ? space.getNamespace(nodeId.namespace) : spare;
      const accessLevel = isWritable ? "CurrentRead | CurrentWrite" : "CurrentRead";
      const shape = { dataType: type, valueRank: isArray ? 1 : -1 };
      const variable = namespace.addVariable({
        ...placeOf(path, namespace),
        ...shape,
        nodeId,
        description,
        accessLevel,
        userAccessLevel: accessLevel,
      });
      made.set(keyOf(path), variable);
      variable.setValueFromSource(firstVariant(variable, range, [ARRAY_LENGTH]));
      reportWrites(variable, report);
      return isWritable ? [] : [{ variable, range }];
    });
}
