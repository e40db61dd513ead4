// The commands that take an item from its known state to a goal. Both applying and undoing use them.
import { removeVerbOf } from "../../broker/protocol/command.js";
import { isSetting, type BrokerItem } from "../../broker/protocol/item.js";
import type { Origin } from "../../compile/bundle.js";
import type { Change, DesiredItem } from "../plan/change.js";
import { inOrderOfUse, swapCopyOf, swapSourceOf } from "../plan/sources.js";

export interface Goal extends BrokerItem {
  /** The text that the broker should hold; undefined if the item should be absent. */
  readonly source?: string;
  readonly origin?: Origin;
  readonly isRestart?: boolean;
  /** The item needs no command itself, though a rule's temporary copy may still have to be removed. */
  readonly isMet?: boolean;
}

/** What is known of an item from the snapshot and from the replies since. */
export interface KnownState {
  readonly state: "absent" | "present" | "unknown";
  readonly source?: string;
}

export type CommandStep =
  | { readonly verb: "add"; readonly items: readonly [DesiredItem, ...DesiredItem[]] }
  | { readonly verb: "remove"; readonly items: readonly [BrokerItem] };

export interface StepContext {
  readonly knownStateOf: (item: BrokerItem) => KnownState;
  /** Whether an add replaces what has that name. On broker 1.x that is not known. */
  readonly addReplaces: boolean;
  /** Whether the plan has a change for this item, which is then not touched as a rule's temporary copy. */
  readonly isPlanned: (item: BrokerItem) => boolean;
}

export function goalOf({ kind, name, after, origin, isRestart }: Change): Goal {
  return { kind, name, source: after, origin, isRestart };
}

/**
 * Groups goals that succeed or fail together. Consecutive Things form one group, since they are sent in one command;
 * any other goal is alone.
 */
export function atomicGroupsOf<Each extends Goal>(goals: readonly Each[]): [Each, ...Each[]][] {
  const units: [Each, ...Each[]][] = [];
  const isThingAdd = ({ kind, source }: Goal): boolean => kind === "thing" && source !== undefined;
  for (const goal of goals) {
    const last = units.at(-1);
    if (last && isThingAdd(last[0]) && isThingAdd(goal)) last.push(goal);
    else units.push([goal]);
  }
  return units;
}

export function stepsTo(unit: readonly [Goal, ...Goal[]], context: StepContext): CommandStep[] {
  const [goal] = unit;
  if (goal.kind === "rule") return ruleSteps(goal, context);
  if (unit.every(({ isMet }) => isMet)) return [];
  const mayExist = (item: BrokerItem): boolean => context.knownStateOf(item).state !== "absent";
  const [first, ...rest] = inOrderOfUse(unit.filter(hasSource));
  if (!first) return mayExist(goal) ? [remove(goal)] : [];
  const canRemove = !isSetting(goal.kind) && removeVerbOf(goal.kind) !== undefined;
  const cleared =
    canRemove && (goal.isRestart === true || !context.addReplaces) ? [first, ...rest].filter(mayExist) : [];
  return [...cleared.reverse().map(remove), { verb: "add", items: [first, ...rest] }];
}

/**
 * A rule cannot be replaced in place, and while it is absent the default rules allow everything on its topics. So a
 * temporary copy is added first, and removed at the end.
 */
function ruleSteps(goal: Goal, { knownStateOf, isPlanned }: StepContext): CommandStep[] {
  const copy = swapCopyOf(goal);
  const rule = knownStateOf(goal).state;
  let guard = knownStateOf(copy).state;
  const steps: CommandStep[] = [];
  if (goal.isMet) {
    // If the rule could not be restored, keep its copy: nothing else guards its topics.
    if (rule !== "present" && guard !== "absent") return [];
  } else if (!hasSource(goal)) {
    if (rule !== "absent") steps.push(remove(goal));
  } else {
    if (rule !== "absent") {
      if (guard === "unknown") steps.push(remove(copy));
      if (guard !== "present") steps.push(add({ ...goal, ...copy, source: swapSourceOf(goal.source) }));
      guard = "present";
      steps.push(remove(goal));
    }
    steps.push(add(goal));
  }
  const isBorrowed = isPlanned(copy) && knownStateOf(copy).state === "present";
  return guard === "absent" || isBorrowed ? steps : [...steps, remove(copy)];
}

function hasSource(goal: Goal): goal is Goal & DesiredItem {
  return goal.source !== undefined;
}

function add(item: DesiredItem): CommandStep {
  return { verb: "add", items: [item] };
}

function remove(item: BrokerItem): CommandStep {
  return { verb: "remove", items: [item] };
}
