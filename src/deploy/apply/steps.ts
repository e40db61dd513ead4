// The commands that bring an item from what the broker is believed to hold to a goal. Applying and undoing share it.
import { removeVerbOf } from "../../broker/protocol/command.js";
import { isSetting, type Item } from "../../broker/protocol/item.js";
import type { Origin } from "../../compile/bundle.js";
import type { Wanted } from "../plan/change.js";
import { inOrderOfUse, swapCopyOf, swapSourceOf } from "../plan/sources.js";

export interface Goal extends Item {
  /** Undefined means: absent. */
  readonly source?: string;
  readonly origin?: Origin;
  readonly isRestart?: boolean;
  /** It needs no command itself, though the copy of a rule may have to go. */
  readonly isMet?: boolean;
}

/** What is known of an item from the snapshot and from the replies since. */
export interface Belief {
  readonly state: "absent" | "present" | "doubtful";
  readonly source?: string;
}

export type Step =
  | { readonly verb: "add"; readonly items: readonly [Wanted, ...Wanted[]] }
  | { readonly verb: "remove"; readonly items: readonly [Item] };

export interface Situation {
  readonly beliefOf: (item: Item) => Belief;
  /** Whether an add replaces what has that name. On broker 1.x that is not known. */
  readonly addReplaces: boolean;
  /** Whether the item is a change of its own, and so must be left to that. */
  readonly isPlanned: (item: Item) => boolean;
}

/** What succeeds or fails together: one goal, or Things that follow each other, which go in one payload. */
export function unitsOf<Each extends Goal>(goals: readonly Each[]): [Each, ...Each[]][] {
  const units: [Each, ...Each[]][] = [];
  const isThingAdd = ({ kind, source }: Goal): boolean => kind === "thing" && source !== undefined;
  for (const goal of goals) {
    const last = units.at(-1);
    if (last && isThingAdd(last[0]) && isThingAdd(goal)) last.push(goal);
    else units.push([goal]);
  }
  return units;
}

export function stepsTo(unit: readonly [Goal, ...Goal[]], situation: Situation): Step[] {
  const [goal] = unit;
  if (goal.kind === "rule") return ruleSteps(goal, situation);
  if (unit.every(({ isMet }) => isMet)) return [];
  const mayExist = (item: Item): boolean => situation.beliefOf(item).state !== "absent";
  const [first, ...rest] = inOrderOfUse(unit.filter(hasSource));
  if (!first) return mayExist(goal) ? [remove(goal)] : [];
  const canRemove = !isSetting(goal.kind) && removeVerbOf(goal.kind) !== undefined;
  const cleared =
    canRemove && (goal.isRestart === true || !situation.addReplaces) ? [first, ...rest].filter(mayExist) : [];
  return [...cleared.reverse().map(remove), { verb: "add", items: [first, ...rest] }];
}

/** A rule cannot be replaced, and while it is absent its topics fall to the defaults, which allow all. A copy covers the gap. */
function ruleSteps(goal: Goal, { beliefOf, isPlanned }: Situation): Step[] {
  const copy = swapCopyOf(goal);
  const rule = beliefOf(goal).state;
  let guard = beliefOf(copy).state;
  const steps: Step[] = [];
  if (goal.isMet) {
    // The copy is all that guards the topics of a rule that could not be put back.
    if (rule !== "present" && guard !== "absent") return [];
  } else if (!hasSource(goal)) {
    if (rule !== "absent") steps.push(remove(goal));
  } else {
    if (rule !== "absent") {
      if (guard === "doubtful") steps.push(remove(copy));
      if (guard !== "present") steps.push(add({ ...goal, ...copy, source: swapSourceOf(goal.source) }));
      guard = "present";
      steps.push(remove(goal));
    }
    steps.push(add(goal));
  }
  const isBorrowed = isPlanned(copy) && beliefOf(copy).state === "present";
  return guard === "absent" || isBorrowed ? steps : [...steps, remove(copy)];
}

function hasSource(goal: Goal): goal is Goal & Wanted {
  return goal.source !== undefined;
}

function add(item: Wanted): Step {
  return { verb: "add", items: [item] };
}

function remove(item: Item): Step {
  return { verb: "remove", items: [item] };
}
