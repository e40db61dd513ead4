// `optionals` and `promotedToMandatory`. A name that matches nothing is an error, never ignored.
import { showPath, type Build } from "../compile/build.js";
import { pathOfKey, type NameEntry, type NodeEntry } from "../document/document.js";
import { isInType, isPlaceholder, type UaNode } from "../graph/graph.js";
import { declaredMembersOf, findMember, membersNamed } from "./members.js";

export function addOptionals(build: Build, node: UaNode, entry: NodeEntry): void {
  for (const wanted of entry.optionals ?? []) addOptional(build, node, wanted);
  if (entry.promotedToMandatory && !isInType(node)) {
    const help = "List the members under `optionals`.";
    build.findings.error(pathOfKey(entry, "promotedToMandatory"), "Only a type makes members mandatory.", {
      help,
      isKey: true,
    });
    return;
  }
  for (const wanted of entry.promotedToMandatory ?? []) {
    for (const member of addOptional(build, node, wanted)) member.modellingRule = "Mandatory";
  }
}

/** Creates the optional member at a path, and returns the members along that path. */
function addOptional(build: Build, node: UaNode, { name, at }: NameEntry): UaNode[] {
  let steps = name.split(/[./]/);
  if (steps.length === 1 && membersNamed(build, node, name, at, true)?.length === 0) {
    const paths = deeperPathsTo(build, node, { name, at });
    if (paths.length > 1) {
      build.findings.error(at, `\`${showPath(build.names, node)}\` has more than one optional \`${name}\`.`, {
        help: `Write ${paths.map((path) => `\`${path.join(".")}\``).join(" or ")}.`,
      });
      return [];
    }
    steps = paths[0] ?? steps;
  }
  const members: UaNode[] = [];
  for (const step of steps) {
    const member = findMember(build, members.at(-1) ?? node, step, at, true);
    if (!member) return [];
    members.push(member);
  }
  return members;
}

/** Where a bare name such as `ActualSpeed` is an optional member, looking through the mandatory ones. */
function deeperPathsTo(build: Build, node: UaNode, wanted: NameEntry): string[][] {
  const stepTo = (member: UaNode): string =>
    build.names.isListed(member.name.uri) ? build.names.show(member) : member.name.text;
  return [...declaredMembersOf(build, node)].flatMap(([key, declared]) => {
    const child = node.children.get(key)?.node;
    if (declared.node.modellingRule !== "Mandatory" || !child || isPlaceholder(child)) return [];
    build.ensureMembers(child);
    const here = [...declaredMembersOf(build, child).values()]
      .filter(
        ({ node: each }) =>
          each.modellingRule === "Optional" && [each.name.text, build.names.show(each)].includes(wanted.name),
      )
      .map(({ node: each }) => [stepTo(each)]);
    return [...here, ...deeperPathsTo(build, child, wanted)].map((path) => [stepTo(child), ...path]);
  });
}
