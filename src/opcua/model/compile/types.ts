// Makes the model's types and links each to its supertype, before any member, so that the order in the file is free.
import { abortCompile, addNode, MODEL_LIMITS, yamlPathOf, type Build } from "./build.js";
import { convertValue } from "./convert-value.js";
import { defineDataType, refuseEndlessStructures } from "./data-types.js";
import { isStateMachineEntry, pathOfKey, type ModelDocument, type NodeEntry } from "../document/document.js";
import { isStandardSubtype, isSubtypeOf, typeChainOf, type TypeClass, type UaNode } from "../graph/graph.js";
import { checkNewName } from "../graph/names.js";
import { exposeFields, inheritedVariableTypeOf, variableTypeEntryOf } from "../members/field-members.js";
import { dataShapeOf } from "./shape.js";
import { localizedTextOf } from "../graph/value.js";

export function declareTypes(build: Build, document: ModelDocument): UaNode[] {
  const types: UaNode[] = [];
  const enclosing = new Map<UaNode, UaNode>();
  function declare(nodeClass: TypeClass, entries: readonly NodeEntry[] = [], outer?: UaNode): UaNode[] {
    return entries.map((entry) => {
      const at = pathOfKey(entry, "browseName");
      checkNewName(entry.browseName, at, build.findings);
      if (entry.browseName.startsWith("<")) build.findings.error(at, "A type cannot be a placeholder.");
      const type = addNode(build, nodeClass, { uri: build.names.ownUri, text: entry.browseName }, entry);
      type.isAbstract = entry.isAbstract;
      if (!build.names.addType(type)) build.findings.error(at, `Two types are named \`${entry.browseName}\`.`);
      if (outer) enclosing.set(type, outer);
      types.push(type);
      declare(nodeClass, entry.subtypes, type);
      return type;
    });
  }
  declare("ReferenceType", document.referenceTypes);
  const dataTypes = declare("DataType", document.dataTypes);
  declare("ObjectType", document.objectTypes);
  declare("ObjectType", document.stateMachines);
  declare("VariableType", document.variableTypes);

  for (const type of types) if (type.entry) linkSupertype(build, type, type.entry, enclosing.get(type));
  for (const dataType of dataTypes) {
    const entry = variableTypeEntryOf(build, dataType);
    const [variableType] = declare("VariableType", entry && [entry]);
    if (variableType) build.variableTypeOf.set(dataType, variableType);
  }
  for (const [dataType, variableType] of build.variableTypeOf) {
    variableType.supertype = inheritedVariableTypeOf(build, dataType) ?? build.names.standard("BaseDataVariableType");
  }
  const depths = new Map(types.map((type) => [type, depthOf(build, type)]));
  // A type takes from its supertype, and a variable type from its data type, so those are completed first.
  const supertypesFirst = types.toSorted((a, b) => (depths.get(a) ?? 0) - (depths.get(b) ?? 0));
  const steps = { ReferenceType: defineReferenceType, DataType: defineDataType, VariableType: defineVariableType };
  for (const [nodeClass, define] of Object.entries(steps)) {
    for (const type of supertypesFirst) if (type.entry && type.nodeClass === nodeClass) define(build, type, type.entry);
  }
  refuseEndlessStructures(build, types);
  exposeFields(build);
  return types;
}

function linkSupertype(build: Build, type: UaNode, entry: NodeEntry, outer: UaNode | undefined): void {
  const { names, findings } = build;
  const at = entry.subtypeOf === undefined ? yamlPathOf(type) : pathOfKey(entry, "subtypeOf");
  const named =
    entry.subtypeOf === undefined ? undefined : names.findType(entry.subtypeOf, at, type.nodeClass as TypeClass);
  if (outer && named && named !== outer) {
    findings.error(at, `A type under the \`subtypes\` of \`${outer.name.text}\` has that supertype.`, {
      help: "Remove `subtypeOf`.",
    });
  }
  let supertype = outer ?? named;
  if (supertype && isSubtypeOf(supertype, type)) {
    const cycle = [type, ...typeChainOf(supertype)].map((each) => each.name.text).join(" → ");
    findings.error(at, `\`${type.name.text}\` is its own supertype: ${cycle}.`);
    supertype = undefined;
  }
  if (!supertype && (entry.subtypeOf !== undefined || findings.hasRefusedKey(entry.at))) build.incomplete.add(type);
  type.supertype = supertype ?? names.standard(defaultSupertypeOf(type, entry));
}

function defaultSupertypeOf({ nodeClass }: UaNode, entry: NodeEntry): string {
  if (nodeClass === "DataType") return entry.enum ? "Enumeration" : entry.fields ? "Structure" : "BaseDataType";
  if (isStateMachineEntry(entry)) return "FiniteStateMachineType";
  if (nodeClass === "ReferenceType") return "NonHierarchicalReferences";
  return nodeClass === "ObjectType" ? "BaseObjectType" : "BaseDataVariableType";
}

function depthOf(build: Build, type: UaNode): number {
  const { length } = typeChainOf(type);
  if (length <= MODEL_LIMITS.depth) return length;
  return abortCompile(
    build,
    yamlPathOf(type),
    `This type has more than ${MODEL_LIMITS.depth} levels of supertypes, which is the limit.`,
  );
}

function defineReferenceType({ findings }: Build, type: UaNode, entry: NodeEntry): void {
  const { symmetric, inverseName, browseName } = entry;
  const possessed = /^Has([A-Z].*)/.exec(browseName)?.[1];
  type.inverseName = localizedTextOf(inverseName);
  if (symmetric === true && inverseName !== undefined) {
    findings.error(pathOfKey(entry, "inverseName"), "A symmetric reference type has no inverse name.", { isKey: true });
  } else if (symmetric !== true && inverseName === undefined && possessed !== undefined) {
    type.inverseName = { text: `Is${possessed}Of` };
    findings.warn(
      yamlPathOf(type),
      `\`${browseName}\` has no \`inverseName\`, so it gets \`${type.inverseName.text}\`.`,
    );
  }
  type.isSymmetric = symmetric ?? type.inverseName === undefined;
  const isHierarchical = isStandardSubtype(type, "HierarchicalReferences");
  if (type.isSymmetric ? isHierarchical : !type.inverseName && type.isAbstract !== true) {
    findings.missingKey(entry.at, `\`${browseName}\` has a direction, so it needs \`inverseName\`.`);
  }
}

function defineVariableType(build: Build, type: UaNode, entry: NodeEntry): void {
  const inherited = type.supertype ?? {};
  Object.assign(type, dataShapeOf(build, entry, inherited));
  const isUnstated = entry.dataType === undefined && type.dataType === build.names.standard("BaseDataType");
  if (isUnstated && type.isAbstract !== true && !build.incomplete.has(type)) {
    build.findings.missingKey(
      entry.at,
      `The variable type \`${entry.browseName}\` needs \`dataType\`, unless it is abstract.`,
    );
  }
  if (entry.value !== undefined) type.value = convertValue(build, type, entry.value, pathOfKey(entry, "value"));
}
