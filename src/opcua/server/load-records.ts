// Puts a NodeSet into node-opcua's address space, at the indexes and with the nodes that `browse` shows for the file.
import type * as Ua from "node-opcua";
import type { NodeSetLoader } from "node-opcua-address-space/dist/api/loader/load_nodeset2.js";
import { errorMessage, LotError } from "../../base/errors.js";
import { groupBy } from "../../base/group-by.js";
import { displayPath } from "../../workspace/display-path.js";
import { toNodeId } from "../client/nodes/node-id.js";
import { loadFullLibrary, loadLoaderModule } from "../library.js";
import { isSubtypeOf, linkNodes, targetOf, type LinkedNode } from "../nodeset/link-nodes.js";
import { SERVER_URI, type Nodeset } from "../nodeset/load-nodeset.js";
import { STANDARD_IDS as IDS } from "../nodeset/standard-ids.js";

export async function loadRecords(space: Ua.AddressSpace, nodeset: Nodeset): Promise<void> {
  const ua = loadFullLibrary();
  const uris = nodeset.namespaces.map((uri, index, all) =>
    uri === "" || all.indexOf(uri) < index ? `${SERVER_URI}:ns${index}` : uri,
  );
  for (const uri of uris.slice(2)) space.registerNamespace(uri);
  // node-opcua has cached its table of structures before these namespaces were added, so make it build the table again.
  Reflect.deleteProperty(space, "$$extraDataTypeManager");
  const module = loadLoaderModule("load_nodeset2") as { NodeSetLoader: typeof NodeSetLoader };
  const loader = new module.NodeSetLoader(space, { loadDraftNodes: true, permissions: "ignore" });
  const added = [...linkNodes(nodeset).nodes.values()].filter(({ nodeId }) => !space.findNode(toNodeId(nodeId)));
  try {
    for (const [indexes, nodes] of groupBy(added, ({ indexes }) => indexes)) {
      if (new Set(indexes).size < indexes.length) throw new Error("its <NamespaceUris> lists a namespace twice.");
      const namespaceUris = indexes.slice(1).map((index) => space.getNamespace(index).namespaceUri);
      const table = new Map(indexes.map((index, inFile) => [index, inFile] as const).reverse());
      // The references of a node may come from any file, so its own file's table is extended by all namespaces.
      for (const index of uris.keys())
        if (!table.has(index)) table.set(index, namespaceUris.push(space.getNamespace(index).namespaceUri));
      const records = nodes.flatMap((node) => recordsOf(node, table));
      await loader.addRecords([{ kind: "header", namespaceUris, models: [], aliases: {} }, ...records]);
    }
    await loader.terminate();
    ua.adjustNamespaceArray(space);
  } catch (cause) {
    const message = `The server cannot load ${displayPath(nodeset.file.path)}: ${errorMessage(cause)}`;
    throw new LotError("input", message, { cause });
  }
}

/** The node's record with its linked references, and with what node-opcua needs and a vendor's file may lack. */
function recordsOf(node: LinkedNode, table: ReadonlyMap<number, number>): Ua.NodesetNodeRecord[] {
  const { NodeClass, QualifiedName } = loadFullLibrary();
  const idOf = (text: string): Ua.NodeId => {
    const id = toNodeId(text);
    return Object.assign(id, { namespace: table.get(id.namespace) });
  };
  const reference = (type: string, other: string, isForward = true): Ua.NodesetReferenceRecord => ({
    referenceType: idOf(type),
    nodeId: idOf(other),
    isForward,
  });
  const references = new Map<string, Ua.NodesetReferenceRecord>();
  const add = (type: string, other: string, isForward = true): void => {
    references.set(`${type} ${other} ${String(isForward)}`, reference(type, other, isForward));
  };
  for (const { type, target } of node.forward) add(type.nodeId, target.nodeId);
  for (const { type, source } of node.inverse)
    if (type.nodeId !== IDS.HasTypeDefinition && type.nodeId !== IDS.HasModellingRule)
      add(type.nodeId, source.nodeId, false);
  const { nodeClass, nodeId, record } = node;
  if (nodeClass === "DataType" && !node.supertype) add(IDS.HasSubtype, IDS.BaseDataType, false);
  if ((nodeClass === "Object" || nodeClass === "Variable") && !targetOf(node, IDS.HasTypeDefinition))
    add(IDS.HasTypeDefinition, nodeClass === "Object" ? IDS.BaseObjectType : IDS.BaseDataVariableType);
  const own = { ...record, references: [...references.values()] };

  // TIA Portal writes a structure's definition without the encoding, whose id a value is sent under.
  const isEncoded = node.forward.some(({ target }) => target.record.browseName.name === "Default Binary");
  if (!isSubtypeOf(node, IDS.Structure) || record.isAbstract || isEncoded) return [own];
  const encoding: Ua.NodesetNodeRecord = {
    kind: "node",
    nodeClass: NodeClass.Object,
    nodeId: idOf(nodeId.replace(/^(ns=\d+;)?/, "$1s=Default Binary of ")),
    browseName: new QualifiedName({ name: "Default Binary" }),
    references: [reference(IDS.HasTypeDefinition, IDS.DataTypeEncodingType), reference(IDS.HasEncoding, nodeId, false)],
  };
  return [own, encoding];
}
