// The keys that only a variable or only a method has.
import { didYouMean } from "../../../base/near-miss.js";
import { listed } from "../../../base/text.js";
import { showPath, type Build } from "../compile/build.js";
import { convertValue, rangeValue, unitValue } from "../compile/convert-value.js";
import { addListProperty } from "../compile/data-types.js";
import { fieldsOf } from "../compile/shape.js";
import { ACCESS_ADVICE } from "../document/common-mistakes.js";
import { pathOfKey, type NodeEntry, type YamlPath } from "../document/document.js";
import { isInType, nameKey, standardChild, standardName, type UaNode, type UaValue } from "../graph/graph.js";
import { renderFloat, scalarValue } from "../graph/value.js";
import { declaredMembersOf, ensureMember, isIncomplete } from "./members.js";

/** In the order of their bits. */
const ACCESS_FLAGS = [
  "CurrentRead",
  "CurrentWrite",
  "HistoryRead",
  "HistoryWrite",
  "SemanticChange",
  "StatusWrite",
  "TimestampWrite",
];

const KEYS_OF_CLASS = {
  Variable: [
    "dataType",
    "valueRank",
    "arrayDimensions",
    "value",
    "accessLevel",
    "userAccessLevel",
    "minimumSamplingInterval",
    "historizing",
    "engineeringUnits",
    "euRange",
    "instrumentRange",
    "definition",
    "valuePrecision",
  ],
  Method: ["executable", "inputArguments", "outputArguments"],
} as const;

export function applyMemberSettings(build: Build, node: UaNode, entry: NodeEntry): void {
  for (const [nodeClass, keys] of Object.entries(KEYS_OF_CLASS)) {
    if (nodeClass === node.nodeClass || build.incomplete.has(node)) continue;
    for (const key of keys.filter((each) => entry[each] !== undefined)) {
      const message = `Only a ${nodeClass.toLowerCase()} has \`${key}\`, and \`${entry.browseName}\` is of the class ${node.nodeClass}.`;
      const isUntyped = nodeClass === "Variable" && node.nodeClass === "Object" && entry.typeDefinition === undefined;
      const help = isUntyped ? "`dataType` makes it a variable." : undefined;
      build.findings.error(pathOfKey(entry, key), message, { help, isKey: true });
    }
  }
  if (node.nodeClass === "Variable") applyVariableSettings(build, node, entry);
  if (node.nodeClass === "Method") applyMethodSettings(build, node, entry);
}

function applyVariableSettings(build: Build, node: UaNode, entry: NodeEntry): void {
  node.minimumSamplingInterval = entry.minimumSamplingInterval ?? node.minimumSamplingInterval;
  node.historizing = entry.historizing ?? node.historizing;
  if (entry.accessLevel !== undefined) {
    node.accessLevel = node.userAccessLevel = parseAccess(build, entry.accessLevel, pathOfKey(entry, "accessLevel"));
  }
  if (entry.userAccessLevel !== undefined) {
    const at = pathOfKey(entry, "userAccessLevel");
    node.userAccessLevel = parseAccess(build, entry.userAccessLevel, at);
    if (node.userAccessLevel & ~(node.accessLevel ?? 1))
      build.findings.error(at, "`userAccessLevel` can only narrow `accessLevel`.");
  }
  if (entry.value !== undefined) node.value = convertValue(build, node, entry.value, pathOfKey(entry, "value"));

  const fill = <Key extends keyof NodeEntry>(
    key: Key,
    property: string,
    convert: (build: Build, written: NonNullable<NodeEntry[Key]>, at: YamlPath) => UaValue | undefined,
  ): void => {
    const [written, at] = [entry[key], pathOfKey(entry, key)];
    if (written !== undefined && written !== null) setProperty(build, node, property, convert(build, written, at), at);
  };
  fill("engineeringUnits", "EngineeringUnits", unitValue);
  fill("euRange", "EURange", rangeValue);
  fill("instrumentRange", "InstrumentRange", rangeValue);
  fill("definition", "Definition", (_build, text) => scalarValue("String", { kind: "plain", text }));
  fill("valuePrecision", "ValuePrecision", (_build, digits) =>
    scalarValue("Double", { kind: "plain", text: renderFloat(digits) }),
  );
}

/** Sets a standard property of a variable, and creates the property if it is optional. */
export function setProperty(
  build: Build,
  variable: UaNode,
  name: string,
  value: UaValue | undefined,
  at: YamlPath,
): void {
  const key = nameKey(standardName(name));
  const member = variable.children.get(key) ?? declaredMembersOf(build, variable).get(key);
  if (member) {
    const property = ensureMember(build, variable, member);
    property.value = value;
    // The value's error has been reported, so it must not be reported as missing too.
    if (!value) build.incomplete.add(property);
  } else if (!isIncomplete(build, variable)) {
    const fitting = /Range|Units/.test(name) ? "ua:BaseAnalogType" : "ua:DataItemType";
    build.findings.error(at, `The type of \`${showPath(build.names, variable)}\` has no property \`${name}\`.`, {
      help: `Give the variable \`typeDefinition: ${fitting}\`, or a subtype of that.`,
      isKey: true,
    });
  }
}

function parseAccess({ findings }: Build, text: string, at: YamlPath): number {
  let level = 0;
  for (const flag of text.split("|").map((each) => each.trim())) {
    if (ACCESS_FLAGS.includes(flag)) level |= 1 << ACCESS_FLAGS.indexOf(flag);
    else {
      findings.error(at, `\`${flag}\` is not an access flag.`, {
        help:
          didYouMean(flag, ACCESS_FLAGS) ?? `${ACCESS_ADVICE} The other flags are ${listed(ACCESS_FLAGS.slice(2))}.`,
      });
    }
  }
  return level;
}

function applyMethodSettings(build: Build, method: UaNode, entry: NodeEntry): void {
  method.isExecutable = entry.executable ?? method.isExecutable;
  for (const [key, name] of [
    ["inputArguments", "InputArguments"],
    ["outputArguments", "OutputArguments"],
  ] as const) {
    const items = fieldsOf(build, entry[key] ?? []).map((argument) => ({ kind: "argument" as const, argument }));
    if (items.length === 0) continue;
    if (standardChild(method, name))
      build.findings.error(pathOfKey(entry, key), `\`ua:${name}\` is also listed as a property.`, { isKey: true });
    const property = addListProperty(build, method, name, "Argument", {
      type: "ExtensionObject",
      isArray: true,
      items,
    });
    if (isInType(method)) property.modellingRule = "Mandatory";
  }
}
