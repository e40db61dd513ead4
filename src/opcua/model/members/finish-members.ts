// The last pass over the nodes, once every value has been given.
import { showPath, yamlPathOf, type Build } from "../compile/build.js";
import { isInType, isSubtypeOf, isType, standardChild, type UaNode } from "../graph/graph.js";
import { addDirectMembers } from "./add-members.js";
import { addMandatoryMembers, declarationsOf, declaredMembersOf, isIncomplete, templatesOf } from "./members.js";

/** Adds the mandatory members that are missing because an initializer created an optional member, perhaps in a type. */
export function addLateMembers(build: Build): void {
  // The list grows as it is walked.
  for (const node of build.nodes) {
    if (build.opened.has(node)) addMandatoryMembers(build, node);
    else addDirectMembers(build, node);
  }
}

export function finishMembers(build: Build): void {
  const members = build.nodes.filter((node) => !isType(node));
  for (const node of members) inheritValueAndTexts(build, node);
  for (const node of members) {
    if (build.literal.has(node) || isIncomplete(build, node)) continue;
    checkAnalogProperties(build, node);
    if (!isInType(node)) warnOfEmptyPlaceholders(build, node);
  }
}

function inheritValueAndTexts(build: Build, node: UaNode): void {
  const declarations = declarationsOf(build, node);
  node.description ??= declarations.find((each) => each.description)?.description;
  node.displayName ??= declarations.find((each) => each.displayName)?.displayName;
  if (node.nodeClass !== "Variable" || node.value) return;
  // A value for a wider data type or another rank may not fit this variable.
  const fits = (each: UaNode): boolean =>
    each.dataType === node.dataType && each.value?.isArray === (node.valueRank ?? -1) >= 0;
  node.value = templatesOf(build, node).find(fits)?.value;
}

/**
 * Checks an analog variable's properties, but only where the model itself chose the type: companion models leave units
 * to the machine's maker.
 */
function checkAnalogProperties(build: Build, node: UaNode): void {
  if (node.entry?.typeDefinition === undefined || node.nodeClass !== "Variable") return;
  for (const [name, key] of [
    ["EURange", "euRange"],
    ["EngineeringUnits", "engineeringUnits"],
  ] as const) {
    const property = standardChild(node, name);
    if (!property || property.value || build.incomplete.has(property)) continue;
    if (declarationsOf(build, property)[0]?.modellingRule !== "Mandatory") continue;
    if (build.findings.hasRefusedKey(node.entry.at)) continue;
    build.findings.warn(node.entry.at, `The \`${name}\` of \`${showPath(build.names, node)}\` has no value.`, {
      help: `A variable of the type \`${node.entry.typeDefinition}\` should have \`${key}\`.`,
    });
  }
}

function warnOfEmptyPlaceholders(build: Build, node: UaNode): void {
  for (const { node: placeholder } of declaredMembersOf(build, node).values()) {
    if (placeholder.modellingRule !== "MandatoryPlaceholder") continue;
    const { typeDefinition, nodeClass, parent } = placeholder;
    const isFilled = [...node.children].some(
      ([key, { node: child }]) =>
        build.incomplete.has(child) ||
        (child.nodeClass === nodeClass &&
          !parent?.children.has(key) &&
          (!typeDefinition || isSubtypeOf(child.typeDefinition, typeDefinition))),
    );
    if (isFilled) continue;
    const fitting = typeDefinition ? `a member of the type \`${build.names.show(typeDefinition)}\`` : "a method";
    build.findings.warn(
      yamlPathOf(node),
      `Nothing fills the mandatory placeholder \`${placeholder.name.text}\` of \`${showPath(build.names, node)}\`.`,
      {
        help: `Give it ${fitting}, under a name of your own.`,
      },
    );
  }
}
