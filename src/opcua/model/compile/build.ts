// What the steps of one compile share.
import { LIMITS } from "../../../base/limits.js";
import { counted } from "../../../base/text.js";
import type { NodeEntry, YamlPath } from "../document/document.js";
import type { Findings } from "../document/findings.js";
import { makeNode, type UaField, type UaName, type NodeClass, type UaNode } from "../graph/graph.js";
import type { Names } from "../graph/names.js";
import { localizedTextOf } from "../graph/value.js";

export const MODEL_LIMITS = { nodes: 200_000, values: 2_000_000, depth: LIMITS.nesting } as const;

export interface Build {
  readonly findings: Findings;
  readonly names: Names;
  /** A scalar as the file spells it. */
  readonly sourceTextAt: (at: YamlPath) => string | undefined;
  /**
   * Makes a node's direct members, unless that has been done. They are made on demand, one level at a time, since a type
   * may hold a member of a type further down the file, or an optional member of its own type.
   */
  readonly ensureMembers: (node: UaNode) => void;
  /** Where absolute paths start. */
  readonly rootFolder: UaNode;
  /** Every node that the model makes. */
  readonly nodes: UaNode[];
  /** The nodes that the file describes, by their name without its alias, and by `$` and their anchor. */
  readonly written: Map<string, UaNode[]>;
  /**
   * The names of entries that could not be made. Their error has been reported, so a path to one of them reports no
   * other.
   */
  readonly failedNames: Set<string>;
  /** Nodes whose type or supertype is unknown after an error, so that nothing can be said of what they inherit. */
  readonly incomplete: Set<UaNode>;
  /** Nodes whose direct members have been made. */
  readonly opened: Set<UaNode>;
  /** Nodes under `objects`, which get no member that is not written. */
  readonly literal: Set<UaNode>;
  /** The optional members that a type's member has selected, which every instance of that type then gets. */
  readonly selectedOptionals: Set<UaNode>;
  /** For a member that is there only because it is mandatory, the declaration that it repeats. */
  readonly originOf: Map<UaNode, UaNode>;
  readonly templates: Map<UaNode, readonly UaNode[]>;
  /** For a structure with `hasVariableType`, the variable type that is made of it. */
  readonly variableTypeOf: Map<UaNode, UaNode>;
  /** For such a variable type, and for a structure nested in it, the fields that become its member variables. */
  readonly exposedFields: Map<UaNode, readonly UaField[]>;
}

/** Ends a compile whose error has been reported, where going on would exhaust the heap or the stack. */
export class CompileAborted extends Error {}

export function addNode(
  build: Build,
  nodeClass: NodeClass,
  name: UaName,
  entry: NodeEntry | undefined,
  near?: UaNode,
): UaNode {
  if (build.nodes.length >= MODEL_LIMITS.nodes) {
    abortCompile(
      build,
      entry?.at ?? yamlPathOf(near),
      `The model has more than ${counted(MODEL_LIMITS.nodes, "node")}, which is the limit.`,
    );
  }
  const node = makeNode(nodeClass, name, {
    entry,
    displayName: localizedTextOf(entry?.displayName),
    description: localizedTextOf(entry?.description),
  });
  build.nodes.push(node);
  for (const key of entry ? [name.text, `$${entry.$anchor ?? name.text}`] : []) {
    const same = build.written.get(key);
    if (same) same.push(node);
    else build.written.set(key, [node]);
  }
  return node;
}

export function abortCompile(build: Build, at: YamlPath, message: string, help?: string): never {
  build.findings.error(at, message, { help });
  throw new CompileAborted(message);
}

/** Where to report on a node: at its name, or at that of the nearest node above it that the file describes. */
export function yamlPathOf(node: UaNode | undefined): YamlPath {
  for (let each = node; each; each = each.parent) if (each.entry) return [...each.entry.at, "browseName"];
  return [];
}

/** Remembers that an entry was not made, nor anything in it. */
export function markFailed(build: Build, entry: NodeEntry): void {
  build.failedNames.add(entry.browseName.replace(/^[^:]*:/, ""));
  if (entry.$anchor !== undefined) build.failedNames.add(entry.$anchor);
  for (const inner of [entry.properties, entry.components, entry.methods, entry.organizes].flatMap(
    (list) => list ?? [],
  )) {
    markFailed(build, inner);
  }
}

/** `Arm/robotics:Axes`: the names from the nearest node that the model does not own. */
export function showPath(names: Names, node: UaNode): string {
  return node.parent?.isOwn ? `${showPath(names, node.parent)}/${names.show(node)}` : names.show(node);
}
