// Links the records of a NodeSet and its required files into one graph, under the NodeIds that a server would give them.
import { dirname } from "node:path";
import type * as Ua from "node-opcua";
import { LotError } from "../../base/errors.js";
import { LIMITS } from "../../base/limits.js";
import { memoize } from "../../base/memoize.js";
import { counted, someOf } from "../../base/text.js";
import { displayPath } from "../../workspace/display-path.js";
import { OBJECTS, ROOT, textOfNodeId, toNodeId, withNamespaceUri } from "../client/nodes/node-id.js";
import { loadClientLibrary } from "../library.js";
import { indexesOf, type Nodeset } from "./load-nodeset.js";
import { defines, whereToPutFile } from "./nodeset-file.js";
import { STANDARD_IDS as IDS } from "./standard-ids.js";

export interface LinkedNode {
  readonly nodeId: string;
  readonly nodeClass: keyof typeof Ua.NodeClass;
  readonly record: Ua.NodesetNodeRecord;
  /** The index in the address space of each index in the record. */
  readonly indexes: readonly number[];
  /** Whether it only stands for a node that is used, and that no file defines. */
  readonly isPlaceholder: boolean;
  /** A reference that is written at both ends is here twice. */
  readonly forward: Link[];
  readonly inverse: Link[];
  supertype?: LinkedNode;
}

export interface Link {
  readonly type: LinkedNode;
  readonly source: LinkedNode;
  readonly target: LinkedNode;
}

export interface LinkedNodes {
  readonly nodes: ReadonlyMap<string, LinkedNode>;
  readonly warnings: readonly string[];
}

/** What a placeholder derives from. Nothing is assumed of a data type, since a tag's DATA_TYPE would follow from it. */
const BASE_OF_CLASS: Partial<Record<LinkedNode["nodeClass"], string>> = {
  ObjectType: IDS.BaseObjectType,
  VariableType: IDS.BaseDataVariableType,
  ReferenceType: IDS.NonHierarchicalReferences,
};

export const linkNodes = memoize((nodeset: Nodeset): LinkedNodes => new Linker(nodeset).link());

/** The NodeId in the address space of an id in the node's record. */
export function idIn({ indexes }: Pick<LinkedNode, "indexes">, id: Ua.NodeId): string {
  return textOfNodeId(id, indexes[id.namespace]);
}

export function isSubtypeOf(type: LinkedNode | undefined, baseId: string): boolean {
  for (let each = type; each; each = each.supertype) if (each.nodeId === baseId) return true;
  return false;
}

/** Where the node's first reference of exactly this type leads. */
export function targetOf({ forward }: LinkedNode, referenceType: string): LinkedNode | undefined {
  return forward.find(({ type }) => type.nodeId === referenceType)?.target;
}

class Linker {
  readonly #nodeset: Nodeset;
  readonly #name: string;
  readonly #nodes = new Map<string, LinkedNode>();
  readonly #sameIndexes: readonly number[];
  /** The indexes of the namespaces that lack a node which is used. */
  readonly #incomplete = new Set<number>();

  constructor(nodeset: Nodeset) {
    this.#nodeset = nodeset;
    this.#name = displayPath(nodeset.file.path);
    this.#sameIndexes = nodeset.namespaces.map((_, index) => index);
  }

  link(): LinkedNodes {
    const { files, file: main, namespaces } = this.#nodeset;
    const repeated: string[] = [];
    // A node that is defined twice has the attributes of the first definition, and the references of both.
    const written = files.flatMap((file) => {
      const indexes = indexesOf(this.#nodeset, file);
      return file.records.map((record) => {
        const nodeId = idIn({ indexes }, record.nodeId);
        const first = this.#nodes.get(nodeId);
        if (first?.indexes === indexes && file === main) repeated.push(nodeId);
        return { node: first ?? this.#add(nodeId, record, indexes, false), record, indexes };
      });
    });
    const lostParents: [child: LinkedNode, type: LinkedNode, parentId: string][] = [];
    // Forward references first, so that children are in the order that their parent gives.
    for (const isForward of [true, false]) {
      for (const each of written) {
        const { node, record } = each;
        for (const reference of record.references) {
          if (reference.isForward !== isForward) continue;
          const type = this.#require(idIn(each, reference.referenceType), "ReferenceType");
          const otherId = idIn(each, reference.nodeId);
          const other = this.#nodes.get(otherId) ?? this.#missingType(otherId, node, type, isForward);
          if (other) connect(isForward ? { source: node, type, target: other } : { source: other, type, target: node });
          else if (!isForward) lostParents.push([node, type, otherId]);
        }
      }
    }
    for (const each of written) {
      const { dataType, definition } = each.record;
      for (const id of [dataType, ...(definition?.fields.map((field) => field.dataType) ?? [])])
        if (id) this.#require(idIn(each, id), "DataType");
    }
    this.#refuseCycles();
    this.#derivePlaceholders();
    for (const each of lostParents) this.#adopt(...each);

    const unreached = this.#unreachedVariables();
    const missing = [...this.#incomplete].map((index) => {
      const uri = namespaces[index] ?? "";
      return files.some((file) => defines(file, uri))
        ? `${this.#name} uses nodes of ${uri} that are not defined.`
        : `${this.#name} needs the namespace ${uri}, and no file defines it. ${whereToPutFile(dirname(main.path))}`;
    });
    const warnings = [
      ...files.flatMap((file) => file.warnings ?? []),
      ...missing,
      repeated.length > 0 && `${this.#name} defines these twice, and the first counts: ${someOf(repeated)}.`,
      unreached.length > 0 &&
        `No reference leads to ${counted(unreached.length, "variable")} of ${this.#name}: ${someOf(unreached)}.`,
    ];
    return { nodes: this.#nodes, warnings: warnings.filter((text) => text !== false) };
  }

  #add(nodeId: string, record: Ua.NodesetNodeRecord, indexes: readonly number[], isPlaceholder: boolean): LinkedNode {
    if (this.#nodes.size > 1.2 * LIMITS.nodesetNodes)
      throw new LotError("input", `${this.#name} uses more than the limit of ${counted(LIMITS.nodesetNodes, "node")}.`);
    const nodeClass = loadClientLibrary().NodeClass[record.nodeClass] as LinkedNode["nodeClass"];
    const node = { nodeId, nodeClass, record, indexes, isPlaceholder, forward: [], inverse: [], supertype: undefined };
    this.#nodes.set(nodeId, node);
    return node;
  }

  /** The node, or a placeholder that is named by its namespace's URI. */
  #require(nodeId: string, nodeClass: LinkedNode["nodeClass"]): LinkedNode {
    const known = this.#nodes.get(nodeId);
    if (known) return known;
    const { NodeClass, QualifiedName } = loadClientLibrary();
    const id = toNodeId(nodeId);
    const name = withNamespaceUri(nodeId, this.#nodeset.namespaces);
    const browseName = new QualifiedName({ namespaceIndex: id.namespace, name });
    this.#incomplete.add(id.namespace);
    const record = { kind: "node" as const, nodeClass: NodeClass[nodeClass], nodeId: id, browseName, references: [] };
    return this.#add(nodeId, record, this.#sameIndexes, true);
  }

  /** A placeholder for a node's missing type or supertype. */
  #missingType(nodeId: string, user: LinkedNode, via: LinkedNode, isForward: boolean): LinkedNode | undefined {
    if (via.nodeId === IDS.HasSubtype && !isForward) return this.#require(nodeId, user.nodeClass);
    if (via.nodeId !== IDS.HasTypeDefinition || !isForward) return undefined;
    return this.#require(nodeId, user.nodeClass === "Variable" ? "VariableType" : "ObjectType");
  }

  #refuseCycles(): void {
    for (const node of this.#nodes.values()) {
      let steps = 0;
      for (let type = node.supertype; type; type = type.supertype) {
        if (++steps <= LIMITS.nesting) continue;
        const what = `is its own supertype, or has more than ${LIMITS.nesting}`;
        throw new LotError("input", `In ${this.#name}, the type ${type.record.browseName.name ?? ""} ${what}.`);
      }
    }
  }

  /** An unknown reference type is taken for a hierarchical one if it leads to a node from its ParentNodeId. */
  #derivePlaceholders(): void {
    const hierarchical = new Set<LinkedNode>();
    for (const node of this.#incomplete.size > 0 ? this.#nodes.values() : []) {
      const parentId = node.record.parentNodeId && idIn(node, node.record.parentNodeId);
      for (const { type } of node.inverse.filter(({ source }) => source.nodeId === parentId))
        for (let each: LinkedNode | undefined = type; each; each = each.supertype) hierarchical.add(each);
    }
    for (const node of this.#nodes.values()) {
      if (!node.isPlaceholder) continue;
      const baseId = hierarchical.has(node) ? IDS.HasComponent : BASE_OF_CLASS[node.nodeClass];
      if (baseId !== undefined) this.#connect(baseId, IDS.HasSubtype, node);
    }
  }

  /** A node whose only parent is missing would be lost, so a placeholder below `Objects` takes that parent's place. */
  #adopt(node: LinkedNode, type: LinkedNode, parentId: string): void {
    const isInstance = !node.nodeClass.endsWith("Type") && !targetOf(node, IDS.HasModellingRule);
    if (!isInstance || !isHierarchical({ type }) || node.inverse.some(isHierarchical)) return;
    const parent = this.#require(parentId, "Object");
    if (parent.inverse.length === 0) this.#connect(OBJECTS, IDS.Organizes, parent);
    connect({ source: parent, type, target: node });
  }

  #connect(sourceId: string, typeId: string, target: LinkedNode): void {
    connect({ source: this.#require(sourceId, "Object"), type: this.#require(typeId, "ReferenceType"), target });
  }

  /** Also refuses a tree whose paths would take too much memory, since each repeats its parent's. */
  #unreachedVariables(): string[] {
    const places = new Map<LinkedNode, { depth: number; pathLength: number }>();
    let totalLength = 0;
    for (const start of [OBJECTS, ROOT]) {
      const queue = [this.#require(start, "Object")];
      for (const node of queue) {
        const { depth = 0, pathLength = 0 } = places.get(node) ?? {};
        if ((totalLength += pathLength) > LIMITS.fileBytes)
          throw new LotError("input", `The paths of ${this.#name} are longer in all than a file may be.`);
        if (depth > LIMITS.nesting)
          throw new LotError("input", `${this.#name} nests its nodes more than ${LIMITS.nesting} deep.`);
        for (const { target } of node.forward.filter(isHierarchical)) {
          if (places.has(target)) continue;
          places.set(target, {
            depth: depth + 1,
            pathLength: pathLength + (target.record.browseName.name?.length ?? 0),
          });
          queue.push(target);
        }
      }
    }
    const own = new Set(this.#nodeset.file.records);
    const isMember = (node: LinkedNode): boolean => targetOf(node, IDS.HasModellingRule) !== undefined;
    return [...this.#nodes.values()]
      .filter((node) => node.nodeClass === "Variable" && !places.has(node) && own.has(node.record) && !isMember(node))
      .map(({ nodeId }) => nodeId);
  }
}

function connect(link: Link): void {
  link.source.forward.push(link);
  link.target.inverse.push(link);
  if (link.type.nodeId === IDS.HasSubtype) link.target.supertype ??= link.source;
}

function isHierarchical({ type }: Pick<Link, "type">): boolean {
  return isSubtypeOf(type, IDS.HierarchicalReferences);
}
