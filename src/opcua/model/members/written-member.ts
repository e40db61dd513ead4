// Makes the node for one entry of a member list or of `instances`: its class, type and modelling rule.
import { didYouMean } from "../../../base/near-miss.js";
import { addNode, markFailed, showPath, type Build } from "../compile/build.js";
import { pathOfKey, type MemberList, type ModellingRule, type NodeEntry } from "../document/document.js";
import {
  isInType,
  isStandardSubtype,
  isSubtypeOf,
  typeChainOf,
  nameKey,
  standardChild,
  type UaChild,
  type InstanceClass,
  type UaName,
  type UaNode,
} from "../graph/graph.js";
import { attachMember, declaredMembersOf, inherit, isIncomplete, templatesOf } from "./members.js";
import { checkNewName } from "../graph/names.js";
import { dataShapeOf } from "../compile/shape.js";

export const PARENT_KEYS = { organizedBy: "organizes", componentOf: "components", propertyOf: "properties" } as const;

const REFERENCE_OF = {
  properties: "HasProperty",
  components: "HasComponent",
  methods: "HasComponent",
  organizes: "Organizes",
} as const;

/** The modelling rule to which a subtype may tighten each inherited rule. */
const TIGHTER: Readonly<Record<ModellingRule, ModellingRule>> = {
  Mandatory: "Mandatory",
  Optional: "Mandatory",
  MandatoryPlaceholder: "MandatoryPlaceholder",
  OptionalPlaceholder: "MandatoryPlaceholder",
};

/** `field` declares a member that stands for a structure's field. */
export function addWrittenMember(
  build: Build,
  parent: UaNode,
  entry: NodeEntry,
  list: MemberList,
  field?: UaChild,
): UaNode | undefined {
  for (const key of Object.keys(PARENT_KEYS) as (keyof typeof PARENT_KEYS)[]) {
    if (entry[key] === undefined) continue;
    build.findings.error(
      pathOfKey(entry, key),
      `A nested member already has its parent, \`${build.names.show(parent)}\`.`,
      {
        help: `Remove \`${key}\`.`,
        isKey: true,
      },
    );
  }
  return addWrittenNode(build, parent, entry, list, build.literal.has(parent), field);
}

export function addWrittenNode(
  build: Build,
  parent: UaNode,
  entry: NodeEntry,
  list: MemberList,
  isLiteral: boolean,
  field?: UaChild,
): UaNode | undefined {
  const { names, findings } = build;
  const at = pathOfKey(entry, "browseName");
  const name = names.parse(entry.browseName, at);
  const isTaken = name !== undefined && parent.children.has(nameKey(name));
  if (isTaken) findings.error(at, `\`${showPath(names, parent)}\` already has a member \`${entry.browseName}\`.`);
  if (!name || isTaken) {
    markFailed(build, entry);
    return undefined;
  }
  const declared = declaredMembersOf(build, parent).get(nameKey(name)) ?? field;
  const type =
    entry.typeDefinition === undefined
      ? undefined
      : names.findType(entry.typeDefinition, pathOfKey(entry, "typeDefinition"), "ObjectType", "VariableType");
  if (declared) checkList(build, entry, list, declared);
  else checkNewMember(build, parent, name, entry, type);

  const isTypeUnknown = entry.typeDefinition !== undefined && !type;
  const isGuess =
    !declared && (isTypeUnknown || (!type && (isIncomplete(build, parent) || findings.hasRefusedKey(entry.at))));
  const node = addNode(build, classOf(build, entry, list, type, declared?.node), name, entry);
  if (declared) inherit(node, declared.node);
  if (isLiteral) build.literal.add(node);
  if (isGuess) build.incomplete.add(node);
  attachMember(build, parent, node, declared?.via ?? names.standard(REFERENCE_OF[list]));
  node.modellingRule = ruleOf(build, node, entry, declared?.node);
  if (node.nodeClass !== "Method") setType(build, node, entry, type, list === "properties");
  if (node.nodeClass === "Variable") setShape(build, node, entry, declared?.node);

  const needsType = !declared && !isGuess && !isLiteral && node.nodeClass === "Object" && !type && !isInType(parent);
  if (needsType) {
    build.incomplete.add(node);
    findings.missingKey(entry.at, `\`${entry.browseName}\` is new here, so it needs \`typeDefinition\`.`, {
      help: "Write `typeDefinition: ua:FolderType` for a folder, or `dataType` for a variable.",
    });
  }
  if (!isGuess && !isIncomplete(build, parent)) checkPlace(build, parent, node, entry, list);
  return node;
}

function checkList({ findings }: Build, entry: NodeEntry, list: MemberList, { node, via }: UaChild): void {
  let proper: MemberList = node.nodeClass === "Method" ? "methods" : "components";
  if (isStandardSubtype(via, "HasProperty")) proper = "properties";
  if (isStandardSubtype(via, "Organizes")) proper = "organizes";
  if (list === proper) return;
  findings.error(
    pathOfKey(entry, "browseName"),
    `\`${entry.browseName}\` is inherited under \`${proper}\`, not \`${list}\`.`,
    {
      help: `Move it to \`${proper}\`.`,
    },
  );
}

function checkNewMember(build: Build, parent: UaNode, name: UaName, entry: NodeEntry, typeDefinition?: UaNode): void {
  const { names, findings } = build;
  const at = pathOfKey(entry, "browseName");
  if (name.uri === names.ownUri) checkNewName(name.text, at, findings);
  if (isIncomplete(build, parent)) return;
  const inherited = [...declaredMembersOf(build, parent).values()].map(({ node }) => node);
  const sameName = inherited.find((each) => each.name.text === name.text);
  if (sameName) {
    findings.warn(
      at,
      `\`${entry.browseName}\` is a new member, unrelated to the inherited \`${names.show(sameName)}\`.`,
      {
        help: `Write \`${names.show(sameName)}\` to override that one.`,
      },
    );
  } else if (name.uri !== names.ownUri) {
    const help = didYouMean(
      entry.browseName,
      inherited.map((each) => names.show(each)),
    );
    // Companion models fix the names of some building blocks, which a model adds together with their type.
    const isBuildingBlock = isInType(parent)
      ? typeChainOf(typeDefinition).some((each) => standardChild(each, "DefaultInstanceBrowseName"))
      : (entry.typeDefinition ?? entry.dataType) !== undefined;
    if (isBuildingBlock && help === undefined) return;
    const type = parent.isOwn
      ? templatesOf(build, parent).find(({ nodeClass }) => nodeClass.endsWith("Type"))
      : undefined;
    findings.warn(
      at,
      `\`${entry.browseName}\` overrides nothing: \`${names.show(type ?? parent)}\` has no such member.`,
      { help },
    );
  }
}

function classOf(build: Build, entry: NodeEntry, list: MemberList, type?: UaNode, declared?: UaNode): InstanceClass {
  let nodeClass: InstanceClass;
  if (declared) nodeClass = declared.nodeClass as InstanceClass;
  else if (list === "methods") nodeClass = "Method";
  else if (type) nodeClass = type.nodeClass === "VariableType" ? "Variable" : "Object";
  else if (entry.dataType !== undefined || list === "properties") nodeClass = "Variable";
  else nodeClass = entry.nodeClass ?? (entry.value === undefined ? "Object" : "Variable");
  if (entry.nodeClass !== undefined && entry.nodeClass !== nodeClass) {
    build.findings.error(
      pathOfKey(entry, "nodeClass"),
      `\`${entry.browseName}\` is of the class ${nodeClass}, not ${entry.nodeClass}.`,
    );
  }
  return nodeClass;
}

function ruleOf({ findings }: Build, node: UaNode, entry: NodeEntry, declared?: UaNode): ModellingRule | undefined {
  const isBracketed = /^<.*>$/.test(node.name.text);
  const at = pathOfKey(entry, entry.modellingRule === undefined ? "browseName" : "modellingRule");
  if (!isInType(node)) {
    if (entry.modellingRule !== undefined)
      findings.error(at, "Only the members of a type have a modelling rule.", { isKey: true });
    else if (isBracketed)
      findings.error(at, "An instance has no placeholders.", { help: "Give the member a name of your own." });
    return undefined;
  }
  const inherited = declared?.modellingRule;
  const rule = entry.modellingRule ?? (inherited === undefined ? "Mandatory" : TIGHTER[inherited]);
  if (inherited !== undefined && rule !== inherited && rule !== TIGHTER[inherited]) {
    findings.error(at, `\`${entry.browseName}\` is inherited as ${inherited}, and cannot become ${String(rule)}.`);
  } else if (isBracketed !== String(rule).endsWith("Placeholder") && !findings.hasRefusedKey(entry.at)) {
    findings.error(at, "A name in angle brackets and a placeholder rule always go together.", {
      help: isBracketed
        ? "Write `modellingRule: OptionalPlaceholder` or `MandatoryPlaceholder`."
        : `Write \`<${node.name.text}>\`.`,
    });
  }
  return rule === false ? undefined : rule;
}

function setType(build: Build, node: UaNode, entry: NodeEntry, type: UaNode | undefined, isProperty: boolean): void {
  const { names, findings } = build;
  const inherited = node.typeDefinition;
  const at = pathOfKey(entry, "typeDefinition");
  if (type && inherited && !isSubtypeOf(type, inherited) && !build.incomplete.has(type)) {
    findings.error(at, `\`${names.show(type)}\` is not a subtype of the inherited type, \`${names.show(inherited)}\`.`);
    return;
  }
  if (type?.isAbstract === true && !isInType(node)) {
    findings.warn(at, `\`${names.show(type)}\` is abstract, and a strict server refuses an instance of it.`);
  }
  const fallback =
    node.nodeClass === "Object" ? "BaseObjectType" : isProperty ? "PropertyType" : "BaseDataVariableType";
  node.typeDefinition = type ?? inherited ?? names.standard(fallback);
}

function setShape(build: Build, node: UaNode, entry: NodeEntry, declared?: UaNode): void {
  const ofType = node.typeDefinition;
  const isTypeNarrower =
    declared?.dataType && ofType?.dataType !== declared.dataType && isSubtypeOf(ofType?.dataType, declared.dataType);
  Object.assign(node, dataShapeOf(build, entry, declared && !isTypeNarrower ? declared : ofType));
  const isUnstated =
    !declared && entry.dataType === undefined && node.dataType === build.names.standard("BaseDataType");
  if (isUnstated && !isIncomplete(build, node)) {
    build.findings.missingKey(entry.at, `The variable \`${entry.browseName}\` needs \`dataType\`.`, {
      help: "Write, for example, `dataType: ua:Double`.",
    });
  }
}

/** The standard's rules on what may hang where. A server refuses a nodeset that breaks one. */
function checkPlace({ findings }: Build, parent: UaNode, node: UaNode, entry: NodeEntry, list: MemberList): void {
  const at = pathOfKey(entry, "browseName");
  const isProperty = isStandardSubtype(node.typeDefinition, "PropertyType");
  if (isStandardSubtype(parent.typeDefinition, "PropertyType")) findings.error(at, "A property has no members.");
  else if (parent.nodeClass === "Method" && list !== "properties") findings.error(at, "A method has only properties.");
  else if (parent.nodeClass.startsWith("Variable") && (node.nodeClass !== "Variable" || list === "organizes")) {
    findings.error(at, "A variable has only properties, and components that are variables.");
  } else if (node.nodeClass === "Method" && entry.typeDefinition !== undefined) {
    findings.error(pathOfKey(entry, "typeDefinition"), "A method has no type definition.", { isKey: true });
  } else if (entry.typeDefinition !== undefined && isProperty !== (list === "properties") && list !== "organizes") {
    findings.error(at, `\`${entry.browseName}\` is ${isProperty ? "a" : "no"} property, by its type.`, {
      help: `Move it to \`${isProperty ? "properties" : "components"}\`.`,
    });
  }
}
