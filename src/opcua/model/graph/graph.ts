// The nodes of a model and of the nodesets that it builds on. Namespaces go by URI: an index exists only in a file.
import type { ModellingRule, NodeEntry } from "../document/document.js";

export const UA_URI = "http://opcfoundation.org/UA/";

export type InstanceClass = "Object" | "Variable" | "Method";
export type TypeClass = "ObjectType" | "VariableType" | "DataType" | "ReferenceType";
export type NodeClass = InstanceClass | TypeClass | "View";

export interface UaName {
  readonly uri: string;
  readonly text: string;
}

export interface UaNodeId {
  readonly uri: string;
  /** `i=85`, `s=Mixer`, `g=…` or `b=…`. */
  readonly identifier: string;
}

export interface DataShape {
  dataType?: UaNode;
  valueRank?: number;
  arrayDimensions?: readonly number[];
}

/** A field of a structure, or an argument of a method. */
export interface UaField extends DataShape {
  readonly name: string;
  readonly description?: UaText;
  readonly isOptional?: boolean;
  readonly allowSubTypes?: boolean;
}

export interface EnumItem {
  readonly name: string;
  readonly value: number;
  readonly displayName?: UaText;
  readonly description?: UaText;
}

/** A child, and the reference type that leads to it: a component, a property or `Organizes`. */
export interface UaChild {
  readonly node: UaNode;
  readonly via: UaNode;
}

export interface UaReference {
  readonly type: UaNode;
  readonly target: UaNode;
}

export interface UaNode extends DataShape {
  readonly nodeClass: NodeClass;
  readonly name: UaName;
  /** Whether the model defines it, and not an imported nodeset. Such a node gets its id at the end of the compile. */
  readonly isOwn: boolean;
  id?: UaNodeId;
  /** The entry that describes it. A member that is only inherited has none. */
  readonly entry?: NodeEntry;
  displayName?: UaText;
  description?: UaText;

  parent?: UaNode;
  /** By `nameKey`. A child may be shared: it is then here, and has another `parent`. */
  readonly children: Map<string, UaChild>;
  /** Its other forward references. */
  readonly references: UaReference[];

  supertype?: UaNode;
  isAbstract?: boolean;
  typeDefinition?: UaNode;
  modellingRule?: ModellingRule;

  value?: UaValue;
  accessLevel?: number;
  userAccessLevel?: number;
  minimumSamplingInterval?: number;
  historizing?: boolean;
  eventNotifier?: number;
  isExecutable?: boolean;
  methodDeclaration?: UaNode;

  isSymmetric?: boolean;
  inverseName?: UaText;
  fields?: readonly UaField[];
  enumItems?: readonly EnumItem[];
  /** A structure's encoding objects. */
  encodings?: readonly UaNode[];
}

export interface UaText {
  readonly text: string;
  readonly locale?: string;
}

export interface Unit {
  readonly kind: "unit";
  readonly namespaceUri: string;
  readonly unitId: number;
  readonly symbol: UaText;
  readonly description: UaText;
}

export type Scalar =
  /** A number, boolean, string, date, Guid or ByteString, as XML Schema spells it. */
  | { readonly kind: "plain"; readonly text: string }
  | { readonly kind: "text"; readonly text: UaText }
  | { readonly kind: "name"; readonly name: UaName }
  | { readonly kind: "nodeId"; readonly id: UaNodeId }
  | { readonly kind: "range"; readonly low: number; readonly high: number }
  | { readonly kind: "argument"; readonly argument: UaField }
  | { readonly kind: "enumValue"; readonly item: EnumItem }
  | Unit;

export interface UaValue {
  /** The built-in type on the wire: `Double`, `LocalizedText`, `ExtensionObject`. */
  readonly type: string;
  readonly isArray: boolean;
  readonly items: readonly Scalar[];
}

export function makeNode(nodeClass: NodeClass, name: UaName, more: Partial<UaNode> = {}): UaNode {
  return { nodeClass, name, isOwn: true, children: new Map(), references: [], ...more };
}

export function nameKey({ uri, text }: UaName): string {
  return `${text} ${uri}`;
}

export function standardName(text: string): UaName {
  return { uri: UA_URI, text };
}

/** A child with a standard name, such as `EURange`. */
export function standardChild(node: UaNode, text: string): UaNode | undefined {
  return node.children.get(nameKey(standardName(text)))?.node;
}

export function attach(parent: UaNode, node: UaNode, via: UaNode): void {
  node.parent = parent;
  parent.children.set(nameKey(node.name), { node, via });
}

/** The children that are not shared from elsewhere. */
export function ownedChildrenOf(node: UaNode): UaChild[] {
  return [...node.children.values()].filter((child) => child.node.parent === node);
}

/** The type itself, then each supertype. */
export function typeChainOf(type: UaNode | undefined): UaNode[] {
  const lineage: UaNode[] = [];
  for (let each = type; each; each = each.supertype) lineage.push(each);
  return lineage;
}

export function isSubtypeOf(type: UaNode | undefined, base: UaNode): boolean {
  for (let each = type; each; each = each.supertype) if (each === base) return true;
  return false;
}

/** Whether it is, or descends from, the standard type of that name. */
export function isStandardSubtype(type: UaNode | undefined, text: string): boolean {
  for (let each = type; each; each = each.supertype)
    if (each.name.text === text && each.name.uri === UA_URI) return true;
  return false;
}

export function isType(node: UaNode): boolean {
  return node.nodeClass.endsWith("Type");
}

/** Whether it is a type, or a member of one at any depth. */
export function isInType(node: UaNode): boolean {
  for (let each: UaNode | undefined = node; each; each = each.parent) if (isType(each)) return true;
  return false;
}

export function isPlaceholder({ modellingRule }: UaNode): boolean {
  return modellingRule === "MandatoryPlaceholder" || modellingRule === "OptionalPlaceholder";
}

/** The name of the standard type that carries a data type's values: `Double` for `Duration`, `Enumeration`, `Structure`. */
export function builtInOf(dataType: UaNode | undefined): string {
  const isBuiltIn = ({ id }: UaNode): boolean => id?.uri === UA_URI && /^i=[12]?\d$/.test(id.identifier);
  return typeChainOf(dataType).find(isBuiltIn)?.name.text ?? "BaseDataType";
}

export function enumItemsOf(dataType: UaNode | undefined): readonly EnumItem[] {
  return typeChainOf(dataType).find(({ enumItems }) => enumItems?.length)?.enumItems ?? [];
}

/** `ns=2;i=1000`, by a table of namespace URIs. */
export function renderUaNodeId(id: UaNodeId | undefined, indexOf: (uri: string) => number): string {
  if (!id) throw new Error("A node was written before it had an id.");
  return id.uri === UA_URI ? id.identifier : `ns=${indexOf(id.uri)};${id.identifier}`;
}
