// The states and transitions of a `stateMachines` entry. They have no modelling rule, so instances lack them.
import { didYouMean } from "../../../base/near-miss.js";
import type { Build } from "../compile/build.js";
import { pathOfKey, type NodeEntry, type StateEntry, type TransitionEntry } from "../document/document.js";
import { isStandardSubtype, standardChild, typeChainOf, type UaNode } from "../graph/graph.js";
import { scalarValue } from "../graph/value.js";
import { isIncomplete } from "./members.js";
import { addWrittenMember } from "./written-member.js";

type Kind = "State" | "Transition";

export function addStatesAndTransitions(build: Build, machine: UaNode, entry: NodeEntry): void {
  const { findings, names } = build;
  const { states = [], transitions = [] } = entry;
  if (!isStandardSubtype(machine, "FiniteStateMachineType") && !isIncomplete(build, machine)) {
    findings.error(
      pathOfKey(entry, "subtypeOf"),
      "The supertype must be `ua:FiniteStateMachineType` or a subtype of it.",
    );
  }
  const numberState = numbering(build, machine, "State", states);
  for (const state of states) {
    const initial = state.isInitialState && membersOfType(build, machine, "InitialStateType")[0];
    if (initial && initial.name.text !== state.name) {
      findings.error(pathOfKey(state, "isInitialState"), `\`${initial.name.text}\` is the initial state already.`);
    }
    const node = addPart(build, machine, state, state.name, state.isInitialState ? "InitialState" : "State");
    if (node) numberState(node, state);
  }
  const known = membersOfType(build, machine, "StateType");
  if (known.length === 0 && machine.isAbstract !== true && !isIncomplete(build, machine)) {
    findings.missingKey(entry.at, `The state machine \`${entry.browseName}\` needs \`states\`, unless it is abstract.`);
  }

  const effect = effectOf(build, entry);
  const numberTransition = numbering(build, machine, "Transition", transitions);
  for (const transition of transitions) {
    const [from, to] = (["from", "to"] as const).map((key) => findState(build, entry, known, transition, key));
    if (!from || !to) continue;
    const name = transition.browseName ?? `${from.name.text}To${to.name.text}`;
    const node = addPart(build, machine, transition, name, "Transition");
    if (!node) continue;
    numberTransition(node, transition);
    node.references.push({ type: names.standard("FromState"), target: from });
    node.references.push({ type: names.standard("ToState"), target: to });
    if (effect) node.references.push({ type: names.standard("HasEffect"), target: effect });
  }
}

function addPart(
  build: Build,
  machine: UaNode,
  { at, description }: StateEntry | TransitionEntry,
  browseName: string,
  kind: Kind | "InitialState",
): UaNode | undefined {
  const entry = { at, browseName, description, typeDefinition: `ua:${kind}Type`, modellingRule: false } as const;
  return addWrittenMember(build, machine, entry, "components");
}

/** The machine's own members of that standard type, then those of its supertypes. */
function membersOfType(build: Build, machine: UaNode, type: string): UaNode[] {
  return typeChainOf(machine).flatMap((each) => {
    build.ensureMembers(each);
    return [...each.children.values()].flatMap(({ node }) =>
      isStandardSubtype(node.typeDefinition, type) ? node : [],
    );
  });
}

/** Sets each `StateNumber` or `TransitionNumber`. One that is not written is the next free one after the one before. */
function numbering(
  build: Build,
  machine: UaNode,
  kind: Kind,
  entries: readonly (StateEntry | TransitionEntry)[],
): (node: UaNode, entry: StateEntry | TransitionEntry) => void {
  const holders = new Map<number, string>();
  for (const inherited of membersOfType(build, machine, `${kind}Type`)) {
    const [number] = standardChild(inherited, `${kind}Number`)?.value?.items ?? [];
    if (number?.kind === "plain") holders.set(Number(number.text), inherited.name.text);
  }
  const written = new Set(entries.map(({ value }) => value));
  let next = 0;
  return (node, entry) => {
    while (holders.has(next) || written.has(next)) next++;
    const { value = next } = entry;
    const holder = holders.get(value) ?? node.name.text;
    if (holder !== node.name.text) {
      build.findings.error(pathOfKey(entry, "value"), `\`${holder}\` has the number ${value} already.`);
    }
    holders.set(value, holder);
    next = (value + 1) % 2 ** 32;
    build.ensureMembers(node);
    const property = standardChild(node, `${kind}Number`);
    if (property) property.value = scalarValue("UInt32", { kind: "plain", text: String(value) });
  };
}

function findState(
  { names, findings }: Build,
  machine: NodeEntry,
  states: readonly UaNode[],
  transition: TransitionEntry,
  key: "from" | "to",
): UaNode | undefined {
  const name = transition[key];
  const state = states.find((each) => each.name.text === name || names.show(each) === name);
  if (state || name === undefined || findings.hasRefusedKey(machine.at)) return state;
  const known = states.map((each) => each.name.text);
  findings.error(pathOfKey(transition, key), `\`${machine.browseName}\` has no state \`${name}\`.`, {
    help: didYouMean(name, known),
  });
  return undefined;
}

function effectOf({ names, findings }: Build, entry: NodeEntry): UaNode | undefined {
  const [name, at] = [entry.transitionHaveEffect, pathOfKey(entry, "transitionHaveEffect")];
  const type = name === undefined ? undefined : names.findType(name, at, "ObjectType");
  if (type && !isStandardSubtype(type, "BaseEventType")) {
    findings.error(at, `\`${names.show(type)}\` is not an event type.`, { help: "Write `ua:TransitionEventType`." });
  }
  return type;
}
