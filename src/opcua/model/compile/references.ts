// The references that a model writes, and those that an instance takes over from the declarations of its type.
import { pathOfKey, type ModelDocument, type NodeReferenceEntry } from "../document/document.js";
import { isStandardSubtype, isType, nameKey, type UaNode } from "../graph/graph.js";
import { addAllMembers } from "../members/add-members.js";
import { addCopy, declaredMembersOf, isShared, templatesOf } from "../members/members.js";
import { showPath, type Build } from "./build.js";
import { resolvePath } from "./paths.js";

/** Reference types that must be written with a key of their own, which keeps the model consistent. */
const KEY_FOR_REFERENCE = {
  HasSubtype: "subtypeOf",
  HasTypeDefinition: "typeDefinition",
  HasModellingRule: "modellingRule",
};

export function addWrittenReferences(build: Build, document: ModelDocument): void {
  for (const node of build.nodes) for (const entry of node.entry?.references ?? []) addReference(build, entry, node);
  for (const entry of document.references ?? []) addReference(build, entry);
}

function addReference(build: Build, entry: NodeReferenceEntry, from?: UaNode): void {
  const { findings, names } = build;
  const typeAt = pathOfKey(entry, "referenceType");
  const type = names.findType(entry.referenceType, typeAt, "ReferenceType");
  const [start, end] = (["source", "target"] as const).map((key) => {
    const path = entry[key] ?? (key === "source" && from ? "/" : undefined);
    if (typeof path === "string") return resolvePath(build, path, pathOfKey(entry, key), { from });
    if (path)
      findings.error(pathOfKey(entry, key), "A target declared in place is not supported.", {
        help: "Declare the node, and give its path.",
      });
    else findings.missingKey(entry.at, `This reference needs \`${key}\`.`);
    return undefined;
  });
  if (!type || !start || !end) return;
  const [source, target] = entry.isForward === false ? [end, start] : [start, end];
  const ownKey = Object.entries(KEY_FOR_REFERENCE).find(([name]) => isStandardSubtype(type, name))?.[1];
  if (ownKey !== undefined) findings.error(typeAt, `\`${entry.referenceType}\` is written with the key \`${ownKey}\`.`);
  else if (type.isAbstract === true)
    findings.error(typeAt, `\`${entry.referenceType}\` is abstract.`, { help: "Use one of its subtypes." });
  else if (!source.isOwn && !target.isOwn)
    findings.error(entry.at, "One end of a reference must be a node of this model.");
  else if (source === target && isStandardSubtype(type, "HierarchicalReferences"))
    findings.error(entry.at, "A node cannot be its own child.");
  else if (isStandardSubtype(type, "Aggregates") || isStandardSubtype(type, "Organizes")) {
    const present = source.children.get(nameKey(target.name));
    if (!present) source.children.set(nameKey(target.name), { node: target, via: type });
    else if (present.node !== target)
      findings.error(entry.at, `\`${showPath(names, source)}\` already has a member \`${names.show(target)}\`.`);
    else if (present.via !== type) source.references.push({ type, target });
  } else source.references.push({ type, target });
}

/** Copies each reference between two members of a type to the corresponding members of its instances. */
export function repeatDeclaredReferences(build: Build): void {
  for (const node of build.nodes) {
    if (isType(node) || build.literal.has(node)) continue;
    for (const template of templatesOf(build, node)) {
      for (const { type, target } of template.references) {
        const copy = counterpartOf(node, template, target);
        if (copy && copy !== target) node.references.push({ type, target: copy });
      }
    }
    for (const [key, declared] of declaredMembersOf(build, node)) {
      if (node.children.has(key) || !isShared(build, node, declared)) continue;
      const template = templatesOf(build, node).find(({ children }) => children.get(key) === declared);
      const copy = template && counterpartOf(node, template, declared.node);
      if (copy) node.children.set(key, { node: copy, via: declared.via });
      else if (declared.node.modellingRule === "Mandatory" && !isCopyOfAbove(node, key))
        addAllMembers(build, addCopy(build, node, declared));
    }
  }
}

function isCopyOfAbove(node: UaNode | undefined, key: string): boolean {
  return node !== undefined && (nameKey(node.name) === key || isCopyOfAbove(node.parent, key));
}

/** The node that has the same position relative to `node` as `target` has relative to `template`. */
function counterpartOf(node: UaNode, template: UaNode, target: UaNode): UaNode | undefined {
  const above: UaNode[] = [];
  for (let each: UaNode | undefined = target; each; each = each.parent) above.push(each);
  let copy: UaNode | undefined = node;
  let original: UaNode | undefined = template;
  while (copy && original && !above.includes(original)) [copy, original] = [copy.parent, original.parent];
  if (!original) return undefined;
  for (const step of above.slice(0, above.indexOf(original)).reverse())
    copy = copy?.children.get(nameKey(step.name))?.node;
  return copy?.isOwn ? copy : undefined;
}
