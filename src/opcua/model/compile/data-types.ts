import { pathOfKey, type EnumEntry, type NodeEntry } from "../document/document.js";
import {
  attach,
  builtInOf,
  standardName,
  typeChainOf,
  type EnumItem,
  type UaField,
  type UaNode,
  type UaValue,
} from "../graph/graph.js";
import { NAME } from "../graph/names.js";
import { localizedTextOf } from "../graph/value.js";
import { addNode, type Build } from "./build.js";
import { fieldsOf } from "./shape.js";

export function defineDataType(build: Build, type: UaNode, entry: NodeEntry): void {
  const { findings, names } = build;
  const builtIn = builtInOf(type);
  const needed = entry.enum ? "Enumeration" : entry.fields ? "Structure" : undefined;
  if (entry.enum && entry.fields) {
    findings.error(pathOfKey(entry, "fields"), "A data type has `enum` or `fields`, not both.", { isKey: true });
  } else if (needed === undefined && entry.subtypeOf === undefined) {
    findings.missingKey(entry.at, `The data type \`${entry.browseName}\` needs \`enum\`, \`fields\` or \`subtypeOf\`.`);
  } else if (needed !== undefined && needed !== builtIn) {
    findings.error(pathOfKey(entry, "subtypeOf"), `The supertype must be \`ua:${needed}\` or a subtype of it.`);
  } else if (entry.enum) defineEnumeration(build, type, entry, entry.enum);
  else if (builtIn === "Structure") defineStructure(build, type, entry);
  if (typeChainOf(type).some((each) => each === names.standard("Union") || each === names.standard("OptionSet"))) {
    findings.error(pathOfKey(entry, "subtypeOf"), "Unions and option sets are not supported.");
  }
}

function defineEnumeration(build: Build, type: UaNode, entry: NodeEntry, entries: readonly EnumEntry[]): void {
  const items: EnumItem[] = [];
  const [names, values] = [new Set<string>(), new Set<number>()];
  for (const { name, value = (items.at(-1)?.value ?? -1) + 1, at, displayName, description } of entries) {
    if (names.has(name)) build.findings.error(at, `The name \`${name}\` is used twice.`);
    else if (values.has(value)) build.findings.error(at, `The value ${value} is used twice.`);
    names.add(name);
    values.add(value);
    items.push({ name, value, displayName: localizedTextOf(displayName), description: localizedTextOf(description) });
  }
  if (items.length === 0) build.findings.missingKey(entry.at, `The enumeration \`${entry.browseName}\` has no names.`);
  type.enumItems = items;

  // EnumStrings can only hold names that count up from 0.
  const isCounted = items.every(({ value, description }, index) => value === index && !description);
  const value: UaValue = {
    type: isCounted ? "LocalizedText" : "ExtensionObject",
    isArray: true,
    items: items.map((item) =>
      isCounted ? { kind: "text", text: item.displayName ?? { text: item.name } } : { kind: "enumValue", item },
    ),
  };
  addListProperty(
    build,
    type,
    isCounted ? "EnumStrings" : "EnumValues",
    isCounted ? "LocalizedText" : "EnumValueType",
    value,
  );
}

function defineStructure(build: Build, type: UaNode, entry: NodeEntry): void {
  const inherited = typeChainOf(type.supertype).flatMap(({ fields = [] }) => fields.map(({ name }) => name));
  type.fields = fieldsOf(build, entry.fields ?? [], inherited);
  for (const field of entry.fields ?? []) {
    if (!NAME.test(field.name)) {
      build.findings.error(pathOfKey(field, "name"), "A field's name is letters, digits and `_`, with no digit first.");
    }
  }
  const fields = typeChainOf(type).flatMap((each) => each.fields ?? []);
  if (fields.some(({ isOptional }) => isOptional) && fields.some(({ allowSubTypes }) => allowSubTypes)) {
    build.findings.error(
      pathOfKey(entry, "browseName"),
      "OPC UA has no encoding for a structure with both `isOptional` and `allowSubTypes` fields.",
    );
  }
  if (type.isAbstract === true) return;
  // Without this object no client can decode a value of the type.
  const encoding = addNode(build, "Object", standardName("Default Binary"), undefined, type);
  encoding.typeDefinition = build.names.standard("DataTypeEncodingType");
  build.opened.add(encoding);
  type.encodings = [encoding];
  type.references.push({ type: build.names.standard("HasEncoding"), target: encoding });
}

/** A standard property that holds an array, such as `EnumStrings` or `InputArguments`. */
export function addListProperty(build: Build, parent: UaNode, name: string, dataType: string, value: UaValue): UaNode {
  const property = addNode(build, "Variable", standardName(name), undefined, parent);
  property.typeDefinition = build.names.standard("PropertyType");
  property.dataType = build.names.standard(dataType);
  property.valueRank = 1;
  property.arrayDimensions = [value.items.length];
  property.value = value;
  attach(parent, property, build.names.standard("HasProperty"));
  return property;
}

/** A structure may refer to itself only where a value can stop: in an array, or in an optional field. */
export function refuseEndlessStructures({ findings }: Build, types: readonly UaNode[]): void {
  const isAlwaysThere = ({ isOptional, allowSubTypes, valueRank }: UaField): boolean =>
    !isOptional && !allowSubTypes && valueRank === -1;
  const partsOf = (type: UaNode): UaNode[] =>
    typeChainOf(type).flatMap(({ fields = [] }) =>
      fields.filter(isAlwaysThere).flatMap(({ dataType }) => (dataType?.isOwn ? [dataType] : [])),
    );
  for (const type of types) {
    for (const [index, field] of (type.fields ?? []).entries()) {
      const inside = new Set(field.dataType?.isOwn && isAlwaysThere(field) ? [field.dataType] : []);
      for (const part of inside) for (const inner of partsOf(part)) inside.add(inner);
      const entry = type.entry?.fields?.[index];
      if (!entry || !inside.has(type)) continue;
      findings.error(
        pathOfKey(entry, "dataType"),
        `\`${type.name.text}\` contains itself, so a value would never end.`,
        {
          help: "Make the field an array, or optional.",
        },
      );
    }
  }
}
