// What is browsed and read: a live server, or a NodeSet file. Only the services `browse` and `read` tell the two apart,
// so all that is built on them works on both.
import type { AttributeIds, DataValue } from "node-opcua-client";
import type { OpcuaSession } from "./connection/session.js";

export type AddressSpace = OpcuaSession | FileSpace;

/** The nodes of a file, in memory. */
export interface FileSpace {
  /** The file, as a message names it. */
  readonly name: string;
  readonly namespaces: readonly string[];
  /** Whether the file does not say at which indexes a server holds its namespaces. */
  readonly hasGuessedIndexes: boolean;
  /** The references of this type and its subtypes. */
  readonly browse: (nodeId: string, referenceType: string, isInverse: boolean) => BrowsedReferences;
  readonly read: (nodeId: string, attribute: Attribute) => DataValue;
}

export type Attribute = keyof typeof AttributeIds;

export interface BrowseReference {
  readonly nodeId: string;
  /** The browse name, without its namespace. */
  readonly name: string;
  /** `Object`, `Variable`, `Method` and so on. */
  readonly nodeClass: string;
  readonly typeDefinition?: string;
  readonly referenceType?: string;
  /** Whether the reference is a HasProperty. */
  readonly isProperty: boolean;
}

export interface BrowsedReferences {
  readonly references: BrowseReference[];
  /** The status that kept some or all of them from being read. */
  problem?: string;
}

export function isFileSpace(space: AddressSpace): space is FileSpace {
  return "browse" in space;
}
