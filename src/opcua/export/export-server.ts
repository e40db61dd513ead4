// `lot opcua export`: a live server as a NodeSet. It only reads, and the same server gives the same bytes.
import type * as Ua from "node-opcua";
import type { StructureDefinition } from "node-opcua-types";
import { LotError } from "../../base/errors.js";
import { groupBy } from "../../base/group-by.js";
import { counted, someOf } from "../../base/text.js";
import type { Attribute } from "../client/address-space.js";
import type { OpcuaSession } from "../client/connection/session.js";
import type { PlacedNode } from "../client/nodes/crawl.js";
import { resolveDataTypes } from "../client/nodes/data-types.js";
import type { ListOptions } from "../client/nodes/listing.js";
import { textOfNodeId } from "../client/nodes/node-id.js";
import { goodValue, readAttributes, statusOf } from "../client/services/read.js";
import { loadClientLibrary } from "../library.js";
import { NOT_XML, renderXml } from "../model/output/xml.js";
import { STANDARD_STRUCTURES } from "../nodeset/parse-variant.js";
import { renderIncomplete } from "../render/listing.js";
import { addNodesBelow, addRelatives, ExportNodes, isStandard } from "./find-nodes.js";
import { renderExport, type ExportedNode } from "./render-export.js";
import { variantElement } from "./render-variant.js";

export interface ServerExport {
  readonly text: string;
  readonly nodeCount: number;
  readonly variableCount: number;
  readonly warnings: readonly string[];
  /** Why nodes are missing; empty if none can be. */
  readonly gaps: readonly string[];
}

/** The attributes beyond names and description that are exported, by node class. */
const ATTRIBUTES: Readonly<Partial<Record<string, readonly Attribute[]>>> = {
  Variable: ["DataType", "ValueRank", "ArrayDimensions", "AccessLevel", "UserAccessLevel"],
  ObjectType: ["IsAbstract"],
  VariableType: ["IsAbstract", "DataType", "ValueRank"],
  ReferenceType: ["IsAbstract", "Symmetric", "InverseName"],
  DataType: ["IsAbstract", "DataTypeDefinition"],
};

/** How many nodes are read at a time, to bound the memory that node-opcua's large results take. */
const SLICE = 5000;

export async function exportServer(
  session: OpcuaSession,
  start: PlacedNode,
  options: ListOptions,
): Promise<ServerExport> {
  const found = new ExportNodes();
  const branches = await addNodesBelow(session, found, start, options);
  const reader = new NodeReader(session, found);
  // Reading a node adds the types that it uses, which are read in their turn.
  for (let done = 0; done < found.size;) {
    options.onProgress(`Reading ${counted(found.size, "node")}: ${Math.floor((100 * done) / found.size)}%`);
    const slice = [...found.keys()].slice(done, done + SLICE);
    await reader.read(slice);
    done += slice.length;
  }
  const { nodes, unread, unreadTypes, lostTexts, undefinedTypes } = reader;
  if (nodes.size === 0) throw new LotError("refused", "There is no node outside namespace 0, so no file was written.");
  const sentence = (items: readonly string[], text: string): string[] =>
    items.length > 0 ? [`${text}: ${someOf(items)}.`] : [];
  return {
    text: renderExport(session.namespaces, nodes),
    nodeCount: nodes.size,
    variableCount: [...nodes.values()].filter(({ nodeClass }) => nodeClass === "Variable").length,
    warnings: [
      ...sentence(unreadTypes, "The server does not say what these types derive from"),
      ...sentence(undefinedTypes, "The server gives no definition of these structures"),
      ...sentence(lostTexts, "A value or description that XML cannot hold is left out of"),
    ],
    gaps: [
      ...(branches.length > 0 ? [renderIncomplete(branches)] : []),
      ...sentence(unread, `The result is incomplete: ${counted(unread.length, "node")} could not be exported`),
    ],
  };
}

class NodeReader {
  readonly nodes = new Map<string, ExportedNode>();
  readonly unread: string[] = [];
  readonly unreadTypes: string[] = [];
  readonly undefinedTypes: string[] = [];
  readonly lostTexts: string[] = [];
  readonly #session: OpcuaSession;
  readonly #found: ExportNodes;

  constructor(session: OpcuaSession, found: ExportNodes) {
    this.#session = session;
    this.#found = found;
  }

  async read(nodeIds: readonly string[]): Promise<void> {
    const groups = groupBy(await this.#readNames(nodeIds), ({ nodeClass }) => nodeClass);
    for (const [nodeClass, group] of groups) await this.#readAttributes(group, ATTRIBUTES[nodeClass] ?? []);
    const read = nodeIds.flatMap((nodeId) => this.nodes.get(nodeId) ?? []);
    const ofClass = (pattern: RegExp): ExportedNode[] => read.filter(({ nodeClass }) => pattern.test(nodeClass));
    await this.#readValues(ofClass(/^Variable$/));
    await this.#readDefinitions(ofClass(/^DataType$/));
    this.unreadTypes.push(
      ...(await addRelatives(this.#session, this.#found, idsOf(ofClass(/Type$/)), idsOf(ofClass(/^DataType$/)))),
    );
  }

  async #readNames(nodeIds: readonly string[]): Promise<ExportedNode[]> {
    const results = await readAttributes(this.#session, nodeIds, [
      "NodeClass",
      "BrowseName",
      "DisplayName",
      "Description",
    ]);
    return nodeIds.flatMap((nodeId, index) => {
      const { NodeClass, BrowseName, DisplayName, Description } = results[index] ?? {};
      const nodeClass = loadClientLibrary().NodeClass[(goodValue(NodeClass) as number | undefined) ?? 0];
      const browseName = goodValue(BrowseName) as Ua.QualifiedName | undefined;
      const references = this.#found.get(nodeId) ?? [];
      if (!browseName || nodeClass === undefined || nodeClass === "Unspecified") {
        // A small server need not hold the types that it names. Nothing leads to such a node.
        if (references.length === 0) this.unreadTypes.push(nodeId);
        else this.unread.push(`${nodeId} (${statusOf(browseName ? NodeClass : BrowseName)})`);
        return [];
      }
      if (NOT_XML.test(nodeId + (browseName.name ?? ""))) {
        this.unread.push(`${nodeId} (XML cannot hold its name)`);
        return [];
      }
      const [displayName, description] = [DisplayName, Description].map((result) => {
        const text = goodValue(result) as Ua.LocalizedText | undefined;
        if (!NOT_XML.test(`${text?.text} ${text?.locale}`)) return text;
        this.lostTexts.push(nodeId);
        return undefined;
      });
      const node = { nodeId, nodeClass, browseName, displayName, description, references, attributes: {} };
      this.nodes.set(nodeId, node);
      return [node];
    });
  }

  /** An optional attribute may be BadAttributeIdInvalid, as on an S7, and is then left out. */
  async #readAttributes(nodes: readonly ExportedNode[], names: readonly Attribute[]): Promise<void> {
    const results = await readAttributes(this.#session, idsOf(nodes), names);
    for (const [index, node] of nodes.entries()) {
      for (const name of names) node.attributes[name] = goodValue(results[index]?.[name]);
      const { DataType, ValueRank } = node.attributes;
      node.dataType = DataType === undefined ? undefined : textOfNodeId(DataType as Ua.NodeId);
      if (node.nodeClass === "Variable" && (DataType === undefined || ValueRank === undefined)) {
        // The schema's defaults would stand in their place, and be taken for what the server said.
        const failed = DataType === undefined ? "DataType" : "ValueRank";
        this.unread.push(`${node.nodeId} (${failed}: ${statusOf(results[index]?.[failed])})`);
        this.nodes.delete(node.nodeId);
      } else this.#found.add(node.dataType);
    }
  }

  /** Of structures, only those are read that give a unit, a range, an enumeration's names or a method's arguments. */
  async #readValues(variables: readonly ExportedNode[]): Promise<void> {
    const types = await resolveDataTypes(
      this.#session,
      variables.flatMap(({ dataType }) => dataType ?? []),
    );
    const plain = variables.filter(({ dataType = "", browseName }) => {
      const type = types.get(dataType);
      return (
        type?.base !== "Structure" ||
        (isStandard(dataType) && STANDARD_STRUCTURES.has(type.name)) ||
        browseName.namespaceIndex === 0
      );
    });
    const results = await readAttributes(this.#session, idsOf(plain), ["Value"]);
    for (const [index, node] of plain.entries()) {
      const result = results[index]?.Value;
      if (!result || goodValue(result) === undefined) continue;
      const value = variantElement(result.value);
      if (value && NOT_XML.test(renderXml(value))) this.lostTexts.push(node.nodeId);
      else node.value = value;
    }
  }

  async #readDefinitions(nodes: readonly ExportedNode[]): Promise<void> {
    const types = await resolveDataTypes(this.#session, idsOf(nodes));
    for (const node of nodes) {
      const { base, enumNames = [] } = types.get(node.nodeId) ?? {};
      const definition = node.attributes.DataTypeDefinition as StructureDefinition | undefined;
      if (base === "Enumeration") node.enumItems = [...enumNames];
      if (base !== "Structure") continue;
      if (Array.isArray(definition?.fields)) node.structure = definition;
      else if (node.attributes.IsAbstract !== true) this.undefinedTypes.push(node.browseName.name ?? node.nodeId);
      for (const { dataType } of node.structure?.fields ?? []) this.#found.add(textOfNodeId(dataType));
    }
  }
}

function idsOf(nodes: readonly ExportedNode[]): string[] {
  return nodes.map(({ nodeId }) => nodeId);
}
