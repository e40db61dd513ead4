// Applies `initializers` and `propertyValues`. Giving a value to an optional member also creates that member.
import { isDeepStrictEqual } from "node:util";
import {
  isYamlMapping,
  pathOfKey,
  type InitializerEntry,
  type ModelDocument,
  type YamlPath,
} from "../document/document.js";
import { builtInOf, isStandardSubtype, type UaNode } from "../graph/graph.js";
import { localizedTextOf } from "../graph/value.js";
import { addDirectMembers } from "../members/add-members.js";
import { setProperty } from "../members/member-settings.js";
import { isIncomplete } from "../members/members.js";
import { showPath, type Build } from "./build.js";
import { convertValue, rangeValue, unitValue } from "./convert-value.js";
import { resolvePath } from "./paths.js";

export function applyInitializers(build: Build, document: ModelDocument): void {
  for (const node of build.nodes.filter(({ entry }) => entry)) {
    const { at = [], initializers = [], propertyValues } = node.entry ?? {};
    for (const entry of initializers) initialize(build, entry, node);
    if (propertyValues) setNested(build, node, propertyValues, [...at, "propertyValues"]);
  }
  for (const entry of document.initializers ?? []) initialize(build, entry);
}

function initialize(build: Build, entry: InitializerEntry, from?: UaNode): void {
  const { value, engineeringUnits, range, description } = entry;
  const at = pathOfKey(entry, "variable");
  const variable = resolvePath(build, entry.variable, at, { from, addsOptionals: true });
  if (!variable || !isSettable(build, variable, at)) return;
  if ([value, engineeringUnits, range, description].every((each) => each === undefined)) {
    build.findings.missingKey(entry.at, "This initializer needs `value`.");
  }
  addDirectMembers(build, variable);
  if (value !== undefined) setValue(build, variable, value, pathOfKey(entry, "value"));
  variable.description = localizedTextOf(description) ?? variable.description;
  if (engineeringUnits !== undefined) {
    const place = pathOfKey(entry, "engineeringUnits");
    setProperty(build, variable, "EngineeringUnits", unitValue(build, engineeringUnits, place), place);
  }
  if (range !== undefined) {
    const place = pathOfKey(entry, "range");
    setProperty(build, variable, "EURange", rangeValue(build, range, place), place);
  }
}

function setNested(build: Build, parent: UaNode, values: Readonly<Record<string, unknown>>, at: YamlPath): void {
  for (const [key, value] of Object.entries(values)) {
    const place = [...at, key];
    const node = key === "$value" ? parent : resolvePath(build, key, place, { from: parent, addsOptionals: true });
    if (!node) continue;
    if (isYamlMapping(value) && key !== "$value" && !isValueOf(node, value)) setNested(build, node, value, place);
    else if (isSettable(build, node, place)) setValue(build, node, value, place);
  }
}

/** Whether a YAML mapping is the variable's own value. Any other mapping holds values for its members. */
function isValueOf({ dataType }: UaNode, mapping: Readonly<Record<string, unknown>>): boolean {
  if (builtInOf(dataType) === "LocalizedText") return "text" in mapping;
  if (isStandardSubtype(dataType, "EUInformation")) return "symbol" in mapping;
  return isStandardSubtype(dataType, "Range") && ("low" in mapping || "high" in mapping);
}

function isSettable(build: Build, node: UaNode, at: YamlPath): boolean {
  const name = `\`${showPath(build.names, node)}\``;
  if (!node.isOwn)
    build.findings.error(at, `${name} belongs to another namespace, so this model cannot give it a value.`);
  else if (node.nodeClass === "Variable") return true;
  else if (!isIncomplete(build, node)) build.findings.error(at, `${name} is not a variable, so it has no value.`);
  return false;
}

function setValue(build: Build, variable: UaNode, raw: unknown, at: YamlPath): void {
  const earlier = variable.value;
  variable.value = convertValue(build, variable, raw, at);
  if (earlier && variable.value && !isDeepStrictEqual(earlier, variable.value)) {
    build.findings.warn(at, `\`${showPath(build.names, variable)}\` is given two values, and this one counts.`, {
      help: "Remove one, or correct its path.",
    });
  }
  if (!variable.value) build.incomplete.add(variable);
}
