// Gives a node its members: those written under it, then the mandatory and the chosen optional ones of its type.
import type { Build } from "../compile/build.js";
import { isStateMachineEntry, MEMBER_LISTS } from "../document/document.js";
import { isType, type UaNode } from "../graph/graph.js";
import { addFieldMembers } from "./field-members.js";
import { applyMemberSettings } from "./member-settings.js";
import { addMandatoryMembers } from "./members.js";
import { addOptionals } from "./optionals.js";
import { addStatesAndTransitions } from "./state-machine.js";
import { addWrittenMember } from "./written-member.js";

/** Makes a node's members at every depth. */
export function addAllMembers(build: Build, node: UaNode): void {
  addDirectMembers(build, node);
  for (const child of node.children.values()) if (child.node.parent === node) addAllMembers(build, child.node);
}

/** Makes a node's direct members, once. */
export function addDirectMembers(build: Build, node: UaNode): void {
  if (!node.isOwn || build.opened.has(node)) return;
  build.opened.add(node);
  const { entry } = node;
  if (entry) {
    const adjustments = addFieldMembers(build, node, entry);
    for (const list of MEMBER_LISTS) {
      for (const member of entry[list] ?? [])
        if (!adjustments.includes(member)) addWrittenMember(build, node, member, list);
    }
    if (isStateMachineEntry(entry)) addStatesAndTransitions(build, node, entry);
    if (!isType(node)) applyMemberSettings(build, node, entry);
  }
  addMandatoryMembers(build, node);
  if (entry) addOptionals(build, node, entry);
}
