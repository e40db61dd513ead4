// `hasVariableType` and `variableType`: a variable type for a structure, with one member variable for each field.
import type { Build } from "../compile/build.js";
import { pathOfKey, type NodeEntry } from "../document/document.js";
import { builtInOf, makeNode, typeChainOf, type UaField, type UaNode } from "../graph/graph.js";
import { addWrittenMember } from "./written-member.js";

/** The variable type that a data type asks for, as if the file declared it. */
export function variableTypeEntryOf({ findings, incomplete }: Build, dataType: UaNode): NodeEntry | undefined {
  const { entry } = dataType;
  if (!entry || !(entry.variableType ?? entry.hasVariableType)) return undefined;
  const { at, browseName, isAbstract, variableType } = entry;
  if (builtInOf(dataType) !== "Structure" && !incomplete.has(dataType)) {
    const key = variableType ? "variableType" : "hasVariableType";
    findings.error(pathOfKey(entry, key), `Only a structure has \`${key}\`.`, { isKey: true });
  }
  const name = `${browseName.replace(/DataType$/, "")}Type`;
  return { ...variableType, at, browseName: name, dataType: browseName, isAbstract };
}

/** The variable type of the nearest supertype that has one. */
export function inheritedVariableTypeOf({ variableTypeOf }: Build, dataType: UaNode): UaNode | undefined {
  return typeChainOf(dataType.supertype).flatMap((each) => variableTypeOf.get(each) ?? [])[0];
}

/** Gives each such variable type the fields that it does not inherit as members. */
export function exposeFields(build: Build): void {
  for (const [dataType, variableType] of build.variableTypeOf) {
    const inherited = allFieldsOf(inheritedVariableTypeOf(build, dataType)?.dataType);
    build.exposedFields.set(variableType, allFieldsOf(dataType).slice(inherited.length));
  }
}

/** Makes the member for each field that `parent` exposes. Returns the entries of `components` that adjusted one. */
export function addFieldMembers(build: Build, parent: UaNode, { at, components = [] }: NodeEntry): NodeEntry[] {
  const { names } = build;
  return (build.exposedFields.get(parent) ?? []).flatMap((field) => {
    const { name: text, dataType, valueRank = -1, arrayDimensions, description, isOptional, allowSubTypes } = field;
    // The field's unknown type has been reported.
    if (!dataType) build.incomplete.add(parent);
    const name = { uri: names.ownUri, text };
    const isOneStructure = dataType && valueRank === -1 && !allowSubTypes && builtInOf(dataType) === "Structure";
    const ownType = isOneStructure ? build.variableTypeOf.get(dataType) : undefined;
    const typeDefinition = ownType ?? names.standard("BaseDataVariableType");
    const adjustment = components.find(({ browseName }) => browseName === text);
    const modellingRule = isOptional ? "Optional" : "Mandatory";
    const member = addWrittenMember(
      build,
      parent,
      { at, browseName: text, description, modellingRule, ...adjustment },
      "components",
      {
        node: makeNode("Variable", name, { typeDefinition, dataType, valueRank, arrayDimensions }),
        via: names.standard("HasStructuredComponent"),
      },
    );
    // A structure with no variable type of its own shows its fields too, one level deep.
    if (
      member?.typeDefinition === typeDefinition &&
      isOneStructure &&
      !ownType &&
      parent.nodeClass === "VariableType"
    ) {
      build.exposedFields.set(member, allFieldsOf(dataType));
    }
    return adjustment ?? [];
  });
}

/** Those of the supertypes first. */
function allFieldsOf(dataType: UaNode | undefined): UaField[] {
  return typeChainOf(dataType)
    .reverse()
    .flatMap(({ fields = [] }) => fields);
}
