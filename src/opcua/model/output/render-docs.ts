// Documents a model in Markdown: a table for each type, a diagram of the types, and the instances as a tree.
import { printable } from "../../../base/text.js";
import type { OpcuaModel } from "../compile-model.js";
import {
  builtInOf,
  enumItemsOf,
  isType,
  ownedChildrenOf,
  standardChild,
  type DataShape,
  type Scalar,
  type UaField,
  type UaNode,
} from "../graph/graph.js";
import type { Names } from "../graph/names.js";
import { GENERATED_MARK } from "./render-nodeset.js";

const SECTIONS = {
  ReferenceType: "Reference types",
  DataType: "Data types",
  ObjectType: "Object types",
  VariableType: "Variable types",
};

export function renderDocs(model: OpcuaModel): string {
  const { names, documentation = {} } = model;
  const types = model.nodes.filter(isType);
  const instances = model.nodes.filter((node) => !isType(node) && node.parent && !node.parent.isOwn);
  const blocks = [
    GENERATED_MARK,
    `# ${escaped(documentation.title ?? model.uri)}`,
    documentation.header,
    ...editionOf(model),
  ];
  if (types.length > 0 && documentation.options?.diagrams !== false)
    blocks.push("## Type hierarchy", diagramOf(names, types));
  for (const [nodeClass, title] of Object.entries(SECTIONS)) {
    const ofClass = types.filter((type) => type.nodeClass === nodeClass);
    if (ofClass.length > 0) blocks.push(`## ${title}`, ...ofClass.flatMap((type) => describeType(names, type)));
  }
  if (instances.length > 0)
    blocks.push("## Instances", instances.flatMap((node) => treeOf(names, node, "")).join("\n"));
  return `${blocks.flatMap((block) => block?.trim() || []).join("\n\n")}\n`;
}

function editionOf({ uri, version, publicationDate, documentation, nodesets, names }: OpcuaModel): string[] {
  const day = (date?: Date): string => (date && !Number.isNaN(date.getTime()) ? date.toISOString().slice(0, 10) : "");
  const required = nodesets.flatMap(({ models }) => models);
  return [
    documentation?.author === undefined ? "" : `By ${escaped(documentation.author)}.`,
    table(
      ["Model", "Namespace", "Version", "Published"],
      [
        ["this one", uri, version, day(publicationDate)],
        ...required.map((each) => [
          names.aliasOf(each.modelUri),
          each.modelUri,
          each.version,
          day(each.publicationDate),
        ]),
      ],
    ),
    "Every NodeId below is in this model's namespace, whose index the server chooses.",
  ];
}

function diagramOf(names: Names, types: readonly UaNode[]): string {
  const idOf = (type: UaNode): string => names.show(type).replace(/\W/g, "_");
  const label = (type: UaNode): string => names.show(type).replace(/[^\w:]/g, "_");
  const foreign = new Set(types.flatMap(({ supertype }) => (supertype && !supertype.isOwn ? [supertype] : [])));
  const lines = [...foreign].map((type) => `class ${idOf(type)}["${label(type)}"]`);
  for (const type of types) {
    if (type.supertype) lines.push(`${idOf(type.supertype)} <|-- ${idOf(type)}`);
    for (const { node } of ownedChildrenOf(type).filter((child) => child.node.entry)) {
      const name = node.name.text.replace(/\W/g, "");
      if (node.typeDefinition?.isOwn) lines.push(`${idOf(type)} *-- ${idOf(node.typeDefinition)} : ${name}`);
      else lines.push(`${idOf(type)} : ${name}${node.nodeClass === "Method" ? "()" : ""}`);
    }
  }
  return ["```mermaid", "classDiagram", ...lines.map((line) => `  ${line}`), "```"].join("\n");
}

function describeType(names: Names, type: UaNode): (string | undefined)[] {
  const facts = [
    `NodeId ${type.id?.identifier ?? ""}.`,
    type.supertype && `Subtype of ${names.show(type.supertype)}.`,
    type.isAbstract === true && "Abstract.",
    type.dataType && `Data type ${shapeText(names, type)}.`,
    type.isSymmetric === true && "Symmetric.",
    type.inverseName && `Inverse name ${type.inverseName.text}.`,
  ];
  const members = type.nodeClass === "DataType" ? [] : membersOf(names, type, "");
  return [
    `### ${escaped(type.name.text)}`,
    paragraph(type.description?.text ?? ""),
    type.entry?.documentation,
    escaped(facts.filter(Boolean).join(" ")),
    table(
      ["Name", "Value", "Description"],
      (type.enumItems ?? []).map((item) => [item.name, String(item.value), item.description?.text]),
    ),
    table(
      ["Field", "DataType", "Description"],
      (type.fields ?? []).map((field) => fieldRow(names, field)),
    ),
    table(
      ["BrowseName", "ReferenceType", "NodeId", "ModellingRule", "TypeDefinition", "DataType", "Value", "Description"],
      members.map(({ path, node, via }) => [
        path,
        via.name.text,
        node.id?.identifier,
        node.modellingRule,
        node.typeDefinition && names.show(node.typeDefinition),
        shapeText(names, node),
        valueText(names, node),
        node.description?.text,
      ]),
    ),
    ...members.flatMap(({ path, node }) => describeMember(names, `${type.name.text}/${path}`, node)),
  ];
}

function membersOf(names: Names, parent: UaNode, prefix: string): { path: string; node: UaNode; via: UaNode }[] {
  if (parent.nodeClass === "Method") return [];
  return ownedChildrenOf(parent).flatMap(({ node, via }) => {
    const path = prefix + names.show(node);
    return [{ path, node, via }, ...membersOf(names, node, `${path}/`)];
  });
}

function describeMember(names: Names, path: string, node: UaNode): (string | undefined)[] {
  const rows = (["Input", "Output"] as const).flatMap((way) =>
    (standardChild(node, `${way}Arguments`)?.value?.items ?? []).flatMap((item) =>
      item.kind === "argument" ? [[way, ...fieldRow(names, item.argument)]] : [],
    ),
  );
  if (rows.length === 0 && node.entry?.documentation === undefined) return [];
  return [
    `#### ${escaped(path)}`,
    node.entry?.documentation,
    table(["Direction", "Argument", "DataType", "Description"], rows),
  ];
}

function fieldRow(names: Names, field: UaField): (string | undefined)[] {
  return [
    field.name,
    shapeText(names, field) + (field.isOptional === true ? ", optional" : ""),
    field.description?.text,
  ];
}

function treeOf(names: Names, node: UaNode, indent: string): string[] {
  const kind =
    node.nodeClass === "Object" && node.typeDefinition
      ? names.show(node.typeDefinition)
      : shapeText(names, node) || "method";
  const value = valueText(names, node);
  const line = `${indent}- **${escaped(names.show(node))}** ${escaped(`(${node.id?.identifier ?? ""}, ${kind})${value && ` = ${value}`}`)}`;
  const children = node.nodeClass === "Method" ? [] : ownedChildrenOf(node);
  return [line, ...children.flatMap((child) => treeOf(names, child.node, `${indent}  `))];
}

/** `ua:Double`, `ua:Double[]` or `ua:Double[3][3]`. */
function shapeText(names: Names, { dataType, valueRank = -1, arrayDimensions = [] }: DataShape): string {
  if (!dataType) return "";
  const rank = valueRank === 0 ? 1 : Math.max(valueRank, 0);
  return (
    names.show(dataType) + Array.from({ length: rank }, (_, index) => `[${arrayDimensions[index] || ""}]`).join("")
  );
}

function valueText(names: Names, { value, dataType }: UaNode): string {
  const items = (value?.items ?? []).map((item) => {
    const text = scalarText(names, item);
    const named =
      builtInOf(dataType) === "Enumeration" && enumItemsOf(dataType).find((each) => String(each.value) === text);
    return named ? `${text} (${named.name})` : text;
  });
  return items.join(", ");
}

function scalarText(names: Names, scalar: Scalar): string {
  switch (scalar.kind) {
    case "plain":
      return scalar.text;
    case "text":
      return scalar.text.text;
    case "name":
      return names.show(scalar.name);
    case "nodeId":
      return scalar.id.identifier;
    case "range":
      return `${scalar.low} to ${scalar.high}`;
    case "unit":
      return scalar.symbol.text;
    case "argument":
      return scalar.argument.name;
    case "enumValue":
      return scalar.item.name;
  }
}

/** Empty if there are no rows. */
function table(titles: readonly string[], rows: readonly (readonly (string | undefined)[])[]): string {
  if (rows.length === 0) return "";
  const line = (cells: readonly (string | undefined)[]): string =>
    `| ${cells.map((cell) => escaped(cell ?? "")).join(" | ")} |`;
  return [line(titles), line(titles.map(() => "---")), ...rows.map(line)].join("\n");
}

/** Text on one line, with nothing in it that Markdown or HTML would act on. */
function escaped(text: string): string {
  const entities: Record<string, string> = { "&": "&amp;", "<": "&lt;", ">": "&gt;" };
  return printable(text.replace(/\s+/g, " ").trim()).replace(
    /[&<>\\`*_|[\]~$]|^#|#$/g,
    (mark) => entities[mark] ?? `\\${mark}`,
  );
}

/** At the start of a line, `-`, `+` and `1.` would also begin a list or a rule. */
function paragraph(text: string): string {
  return escaped(text).replace(/^[-+]|(?<=^\d+)[.)]/, "\\$&");
}
