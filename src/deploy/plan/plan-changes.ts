// The difference between a project and a broker, as changes in the order to apply them. It does no IO.
import { KINDS_IN_ORDER } from "../../base/kinds.js";
import { isSendableName, removeVerbOf } from "../../broker/protocol/command.js";
import { itemKeyOf, type BrokerItem } from "../../broker/protocol/item.js";
import { isThingTemplate, surelyHolds, type DeployedItem, type Snapshot } from "../../broker/protocol/snapshot.js";
import { isBuiltInRule } from "../../language/access/built-in-rules.js";
import type { LastSent } from "../history/last-sent.js";
import { isDefinition, withChildChanges, type Change, type DesiredItem } from "./change.js";
import { beforeOf, changeTo, removalOf } from "./compare.js";
import { isOwn } from "./sent-item.js";
import { inOrderOfUse, refersTo, swapCopyOf } from "./sources.js";
import { childrenByRoot, withChildren } from "./thing-children.js";

export interface PlanOptions {
  /**
   * `own` removes what this project has deployed and no longer has. `all` also removes every other action, model and
   * route.
   */
  readonly prune?: "own" | "all";
  /** Whether `--only` and `--skip` let the item be changed. */
  readonly isSelected?: (item: BrokerItem) => boolean;
  readonly isExternal?: (item: BrokerItem) => boolean;
  /** Whether the project has it, if only in a file that was not asked for. */
  readonly isInProject?: (item: BrokerItem) => boolean;
}

export interface Difference {
  readonly changes: readonly Change[];
  /** How many of the selected definitions need nothing. */
  readonly unchanged: number;
  /** The definitions that only the broker has and that the plan leaves there, not counting its built-in rules. */
  readonly brokerOnly: readonly BrokerOnlyItem[];
}

export interface BrokerOnlyItem extends BrokerItem {
  /** This project deployed it, and no longer has it. */
  readonly isOurs: boolean;
  /** The weakest flag that would remove it, if any would. */
  readonly prunedBy?: "--prune" | "--prune-all";
}

export const PRUNED_WITHOUT_HISTORY = ["action", "model", "route"] as const;

/** `wanted` is in deploy order. */
export function planChanges(
  wanted: readonly DesiredItem[],
  snapshot: Snapshot,
  lastSent: LastSent,
  options: PlanOptions = {},
): Difference {
  const { isSelected = () => true } = options;
  const writes = new Map<DesiredItem, Change>();
  const selected = wanted.filter(isSelected);
  for (const each of selected) {
    const change = changeTo(each, snapshot, lastSent);
    if (change) writes.set(each, change);
  }
  const resend = (each: DesiredItem, reason: string): Change => {
    const { kind, name, source: after, origin } = each;
    const held = snapshot.held.get(itemKeyOf(each));
    const before = beforeOf(held, lastSent.get(itemKeyOf(each)));
    return writes.get(each) ?? { op: "update", kind, name, before, after, origin, owner: held?.owner, reason };
  };

  // A running action can keep the old shape of a model that has changed.
  const models = [...writes.values()].filter(({ kind, op }) => kind === "model" && op === "update");
  for (const action of selected.filter(({ kind }) => kind === "action")) {
    const model = models.find((each) => refersTo(action, each));
    const change = model && resend(action, `restarted, since model ${model.name} changes`);
    if (change?.op === "update" && (writes.has(action) || !change.owner))
      writes.set(action, { ...change, isRestart: true });
  }

  const things = wanted.filter(
    (each) => each.kind === "thing" && (isSelected(each) || !changeTo(each, snapshot, lastSent)),
  );
  for (const thing of thingsSentWith(things, writes, isSelected)) {
    writes.set(thing, resend(thing, "sent again, since a Thing and its templates go together"));
  }

  // If the broker has lost items that it can show, it has probably also lost those that it cannot show.
  if ([...writes.values()].some(({ op, isDrifted }) => op === "create" && isDrifted)) {
    for (const each of selected.filter(({ kind }) => snapshot.hidden.has(kind))) {
      writes.set(each, resend(each, "sent again, since the broker has lost other definitions"));
    }
  }

  const removals = planRemovals(wanted, snapshot, lastSent, options);
  return {
    changes: withChildren([...wanted.flatMap((each) => writes.get(each) ?? []), ...removals], snapshot),
    unchanged: selected.filter((each) => isDefinition(each) && !writes.has(each)).length,
    brokerOnly: brokerOnlyItems([...wanted, ...removals], snapshot, lastSent, options),
  };
}

function brokerOnlyItems(
  planned: readonly BrokerItem[],
  snapshot: Snapshot,
  lastSent: LastSent,
  options: PlanOptions,
): BrokerOnlyItem[] {
  const itemKeys = new Set(planned.map(itemKeyOf));
  return [...snapshot.held].flatMap(([itemKey, held]): BrokerOnlyItem[] => {
    if (itemKeys.has(itemKey) || !isUserDefinition(held, snapshot) || options.isInProject?.(held)) return [];
    const isOurs = isOwn(lastSent.get(itemKey));
    // Without its source, a rule cannot be told from a built-in one, and a plan without rules does not wait for their
    // sources.
    if (held.kind === "rule" && held.source === undefined && !isOurs) return [];
    const flag = isOurs ? "--prune" : isPrunedWithoutHistory(held) ? "--prune-all" : undefined;
    return [
      { kind: held.kind, name: held.name, isOurs, prunedBy: mayPrune(held, snapshot, options) ? flag : undefined },
    ];
  });
}

/**
 * The Things to send. A Thing must be sent together with its templates, and picks up a changed template only when it is
 * sent again.
 */
function thingsSentWith(
  things: readonly DesiredItem[],
  writes: ReadonlyMap<DesiredItem, Change>,
  isSelected: (item: BrokerItem) => boolean,
): Set<DesiredItem> {
  const sent = new Set(things.filter((thing) => writes.has(thing)));
  for (const used of sent) {
    if (!isThingTemplate(used.source)) continue;
    for (const user of things) if (isSelected(user) && refersTo(user, used)) sent.add(user);
  }
  for (const user of sent) {
    for (const used of things) if (isThingTemplate(used.source) && refersTo(user, used)) sent.add(used);
  }
  return sent;
}

function planRemovals(
  wanted: readonly DesiredItem[],
  snapshot: Snapshot,
  lastSent: LastSent,
  options: PlanOptions,
): Change[] {
  const { prune, isSelected = () => true } = options;
  const candidates = new Map<string, BrokerItem>();
  const consider = (item: BrokerItem): void => void candidates.set(itemKeyOf(item), item);
  if (prune && !snapshot.isPaged) {
    for (const [itemKey, sent] of lastSent) {
      if (!isOwn(sent)) continue;
      if (snapshot.held.has(itemKey) || snapshot.hidden.has(sent.kind)) consider(sent);
    }
    for (const held of prune === "all" ? snapshot.held.values() : []) {
      // Broker 1.x keeps a removed source retained, so an unconfirmed item would be removed again by every deploy.
      if (isPrunedWithoutHistory(held) && !held.isUnconfirmed) consider(held);
    }
  }
  const pruned = [...candidates.values()].filter((item) => mayPrune(item, snapshot, options));
  // An interrupted deploy may have left a rule's temporary copy behind.
  const copies = wanted
    .filter((each) => each.kind === "rule" && isSelected(each))
    .map(swapCopyOf)
    .filter((copy) => surelyHolds(copy, snapshot));
  // A plain definition that has moved into a Thing is taken over by it.
  const children = pruned.length > 0 ? [...childrenByRoot(wanted).values()].flat() : [];
  const kept = new Set([...wanted, ...children].map(itemKeyOf));
  const removed = new Map([...pruned, ...copies].map((item) => [itemKeyOf(item), item]));
  return inRemovalOrder(
    [...removed].flatMap(([itemKey, item]) => (kept.has(itemKey) ? [] : removalOf(item, snapshot, lastSent))),
  );
}

function isPrunedWithoutHistory(item: BrokerItem): boolean {
  return PRUNED_WITHOUT_HISTORY.some((kind) => kind === item.kind);
}

function mayPrune(item: BrokerItem, snapshot: Snapshot, { isSelected, isExternal }: PlanOptions): boolean {
  const held = snapshot.held.get(itemKeyOf(item));
  const isProtected = held?.owner !== undefined || isBuiltInRule(held ?? item, snapshot.version);
  const isRemovable = isDefinition(item) && removeVerbOf(item.kind) !== undefined && isSendableName(item.name);
  return isRemovable && !isProtected && (isSelected?.(item) ?? true) && !isExternal?.(item);
}

/** Callers go before what they call, so that nothing still running loses a dependency. Access rules go last. */
export function inRemovalOrder(removals: readonly Change[]): Change[] {
  const rankOf = ({ kind }: BrokerItem): number =>
    kind === "rule" ? -1 : KINDS_IN_ORDER.findIndex((each) => each === kind);
  const byKind = removals.toSorted((a, b) => rankOf(a) - rankOf(b));
  return inOrderOfUse(byKind.map((change) => ({ ...change, source: change.before?.source, change })))
    .map(({ change }) => change)
    .reverse();
}

/** Whether it is a definition that is known to exist, and is neither built in nor the child of a Thing. */
function isUserDefinition(held: DeployedItem, { version }: Snapshot): boolean {
  return isDefinition(held) && !held.isUnconfirmed && held.owner?.kind !== "thing" && !isBuiltInRule(held, version);
}

/** The definitions that the broker holds once `changes` are applied. */
export function deployedAfter(changes: readonly Change[], snapshot: Snapshot): DeployedItem[] {
  const held = new Map([...snapshot.held].filter(([, each]) => !each.isUnconfirmed));
  for (const { kind, name, after: source } of withChildChanges(changes)) {
    if (source === undefined) held.delete(itemKeyOf({ kind, name }));
    else held.set(itemKeyOf({ kind, name }), { kind, name, source });
  }
  return [...held.values()].filter(isDefinition);
}
