// The members that a node inherits, and its own copies of them.
//
// A node's templates are the nodes whose children it inherits, most specific first: the declarations that it repeats
// or overrides, then its type and that type's supertypes.
import { didYouMean } from "../../../base/near-miss.js";
import { abortCompile, addNode, MODEL_LIMITS, showPath, yamlPathOf, type Build } from "../compile/build.js";
import type { YamlPath } from "../document/document.js";
import {
  attach,
  isInType,
  isPlaceholder,
  isStandardSubtype,
  isType,
  nameKey,
  typeChainOf,
  type UaChild,
  type UaNode,
} from "../graph/graph.js";

export function addMandatoryMembers(build: Build, node: UaNode): void {
  if (isType(node) || build.literal.has(node)) return;
  for (const [key, declared] of declaredMembersOf(build, node)) {
    if (node.children.has(key) || isShared(build, node, declared)) continue;
    const { modellingRule, name } = declared.node;
    const isArguments = node.nodeClass === "Method" && /^(In|Out)putArguments$/.test(name.text);
    if (modellingRule !== "Mandatory" && !isArguments && !build.selectedOptionals.has(declared.node)) continue;
    const origin = build.originOf.get(declared.node) ?? declared.node;
    refuseEndlessNesting(build, node, origin);
    const copy = addCopy(build, node, declared);
    build.originOf.set(copy, origin);
    if (build.selectedOptionals.has(declared.node) && isInType(copy)) build.selectedOptionals.add(copy);
  }
}

/**
 * Whether a declaration belongs to another parent and is only organized here. Its copy is linked later, and never made
 * twice.
 */
export function isShared(build: Build, node: UaNode, declared: UaChild): boolean {
  return !templatesOf(build, node).some((template) => template === declared.node.parent);
}

function refuseEndlessNesting(build: Build, parent: UaNode, origin: UaNode): void {
  for (let each: UaNode | undefined = parent; each; each = build.originOf.has(each) ? each.parent : undefined) {
    if ((build.originOf.get(each) ?? each) !== origin) continue;
    const message = `\`${showPath(build.names, origin)}\` is mandatory and contains itself, so an instance would never end.`;
    abortCompile(
      build,
      yamlPathOf(origin.isOwn ? origin : parent),
      message,
      "Give one member of the cycle `modellingRule: Optional`.",
    );
  }
}

export function templatesOf(build: Build, node: UaNode): readonly UaNode[] {
  let templates = build.templates.get(node);
  if (!templates) {
    const types = typeChainOf(isType(node) ? node.supertype : node.typeDefinition);
    const interfaces = types.flatMap(({ references }) =>
      references.flatMap(({ type, target }) => (isStandardSubtype(type, "HasInterface") ? typeChainOf(target) : [])),
    );
    templates = [...declarationsOf(build, node), ...types, ...interfaces];
    build.templates.set(node, templates);
    for (const template of templates) build.ensureMembers(template);
  }
  return templates;
}

/** The declarations that a member repeats or overrides, most specific first. */
export function declarationsOf(build: Build, { parent, name }: UaNode): UaNode[] {
  if (!parent?.isOwn) return [];
  const key = nameKey(name);
  return templatesOf(build, parent).flatMap(({ children }) => children.get(key)?.node ?? []);
}

/** What a node may inherit, by `nameKey`: the most specific declaration of each name, the supertypes' names first. */
export function declaredMembersOf(build: Build, node: UaNode): Map<string, UaChild> {
  const members = new Map<string, UaChild>();
  if (!node.isOwn) return members;
  for (const template of templatesOf(build, node).toReversed()) {
    for (const [key, child] of template.children) {
      // A member without a rule belongs to its type alone.
      if (child.node.modellingRule !== undefined || template.nodeClass === "Method") members.set(key, child);
    }
  }
  return members;
}

export function addCopy(build: Build, parent: UaNode, { node: declared, via }: UaChild): UaNode {
  const copy = addNode(build, declared.nodeClass, declared.name, undefined, parent);
  inherit(copy, declared);
  if (isInType(parent)) copy.modellingRule = declared.modellingRule;
  attachMember(build, parent, copy, via);
  return copy;
}

/**
 * Copies a declaration's attributes. Values and descriptions are copied at the end, since an initializer may still set
 * them.
 */
export function inherit(node: UaNode, declared: UaNode): void {
  node.typeDefinition = declared.typeDefinition;
  node.dataType = declared.dataType;
  node.valueRank = declared.valueRank;
  node.arrayDimensions = declared.arrayDimensions;
  node.accessLevel = declared.accessLevel;
  node.userAccessLevel = declared.userAccessLevel;
  node.minimumSamplingInterval = declared.minimumSamplingInterval;
  node.historizing = declared.historizing;
  node.eventNotifier = declared.eventNotifier;
  node.isExecutable = declared.isExecutable;
  if (declared.nodeClass === "Method") node.methodDeclaration = declared.methodDeclaration ?? declared;
}

export function attachMember(build: Build, parent: UaNode, node: UaNode, via: UaNode): void {
  attach(parent, node, via);
  let depth = 0;
  for (let each: UaNode | undefined = parent; each?.isOwn; each = each.parent) depth++;
  if (depth > MODEL_LIMITS.depth) {
    abortCompile(
      build,
      yamlPathOf(node),
      `Members nest more than ${MODEL_LIMITS.depth} levels deep here, which is the limit.`,
    );
  }
}

/** Whether an earlier error hides some of what the node inherits. */
export function isIncomplete(build: Build, node: UaNode): boolean {
  if (build.incomplete.size === 0 || !node.isOwn) return false;
  return build.incomplete.has(node) || templatesOf(build, node).some((each) => build.incomplete.has(each));
}

/** The child that one step of a path names. With `addsOptionals`, an optional member is created if it is not there yet. */
export function findMember(
  build: Build,
  parent: UaNode,
  step: string,
  at: YamlPath,
  addsOptionals: boolean,
): UaNode | undefined {
  const matches = membersNamed(build, parent, step, at, addsOptionals);
  if (!matches) return undefined;
  const { names, findings } = build;
  const [match, ...others] = matches;
  if (match && others.length === 0) return ensureMember(build, parent, match);
  const place = `\`${showPath(names, parent)}\``;
  if (match) {
    const choices = matches.map(({ node }) => `\`${names.show(node)}\``).join(" or ");
    findings.error(at, `${place} has more than one \`${step}\`.`, { help: `Write ${choices}.` });
    return undefined;
  }
  const bare = step.replace(/^[^:]*:/, "");
  if (isIncomplete(build, parent) || build.failedNames.has(bare)) return undefined;
  const known = [...parent.children.values(), ...declaredMembersOf(build, parent).values()].map(({ node }) => node);
  const sameName = known.find(({ name }) => name.text === bare);
  let help = didYouMean(
    step,
    known.map((node) => (step.includes(":") ? names.show(node) : node.name.text)),
  );
  if (parent === build.rootFolder && bare === "Root")
    help = "The first `/` is the Root folder: start with `/ua:Objects`.";
  else if (sameName && isPlaceholder(sameName))
    help = "That is a placeholder: add a member with a name of your own in its place.";
  else if (sameName && [bare, names.show(sameName)].includes(step)) help = "It is optional: list it under `optionals`.";
  else if (sameName) help = `Did you mean \`${names.show(sameName)}\`?`;
  findings.error(at, `${place} has no member \`${step}\`.`, { help });
  return undefined;
}

/** A step without an alias means the model's own name, or failing that the name in any namespace. */
export function membersNamed(
  build: Build,
  parent: UaNode,
  step: string,
  at: YamlPath,
  withDeclared: boolean,
): UaChild[] | undefined {
  const name = build.names.parse(step, at);
  if (!name) return undefined;
  build.ensureMembers(parent);
  const present = parent.children.get(nameKey(name));
  if (present) return [present];
  const declared = withDeclared
    ? [...declaredMembersOf(build, parent)].filter(([, { node }]) => !isPlaceholder(node))
    : [];
  const all = new Map([...declared, ...parent.children]);
  const exact = all.get(nameKey(name));
  if (exact) return [exact];
  return step.includes(":") ? [] : [...all.values()].filter(({ node }) => node.name.text === step);
}

/** The parent's own copy of a member, made now if need be. */
export function ensureMember(build: Build, parent: UaNode, member: UaChild): UaNode {
  const present = parent.children.get(nameKey(member.node.name));
  if (present) return present.node;
  const copy = addCopy(build, parent, member);
  if (isInType(parent)) {
    if (!isType(parent)) build.selectedOptionals.add(copy);
    build.templates.clear();
  }
  return copy;
}
