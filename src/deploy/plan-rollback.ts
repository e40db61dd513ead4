// Plans the undoing of a past run from what the broker holds now, so it also serves for a run that was killed.
import { LotError } from "../base/errors.js";
import { groupBy } from "../base/group-by.js";
import { someOf } from "../base/text.js";
import { isSameUrl, type Broker, type BrokerChoice, type ResolveContext } from "../broker/connect/resolve-brokers.js";
import { itemKeyOf, labelOf, type BrokerItem } from "../broker/protocol/item.js";
import { mayHold, surelyHolds, type Snapshot } from "../broker/protocol/snapshot.js";
import { takeSnapshot } from "../broker/state/take-snapshot.js";
import type { Planner } from "./broker-plan.js";
import { planProjectRollback } from "./broker-project/plan-project.js";
import { overridden, refusal, warning } from "./checks/concern.js";
import { checkChanges } from "./checks/check-changes.js";
import { refuseDrift } from "./checks/drift.js";
import { checkLockout } from "./checks/lockout.js";
import { checkOwnership } from "./checks/ownership.js";
import { hasEffect, isInEffect, lastSentOf, latestUndoable, undoneIds, type LastSent } from "./history/last-sent.js";
import { loadHistory, type HistoryRecord } from "./history/record.js";
import { isDefinition, isUndoable, type Change, type DesiredItem } from "./plan/change.js";
import { beforeOf, changeTo, removalOf } from "./plan/compare.js";
import { swapCopyOf } from "./plan/sources.js";
import { withChildren } from "./plan/thing-children.js";
import { inUndoOrder } from "./plan/undo-order.js";
import type { ProjectFolder } from "./project-folder.js";
import type { ChangeJob } from "./run-changes.js";

export interface RollbackOptions {
  readonly choice: BrokerChoice;
  readonly env: ResolveContext["env"];
  readonly isForced: boolean;
  /** Finds the brokers of a choice, with their logins. */
  readonly resolve: (choice: BrokerChoice) => Promise<Broker[]>;
}

/** The undoing of run `id`, or of the latest run. Unless the user names brokers, it goes to those that the run changed. */
export async function rollbackJob(
  folder: ProjectFolder,
  id: number | undefined,
  options: RollbackOptions,
): Promise<ChangeJob> {
  const { choice, env, isForced, resolve } = options;
  const history = loadHistory(folder.root);
  const named = (choice.broker ?? choice.target ?? env.LOT_BROKER) ? await resolve(choice) : undefined;
  const records = recordsToUndo(
    history,
    id,
    named?.map(({ url }) => url),
  );
  const brokers = named?.filter(({ url }) => records.some((record) => record.url === url)) ?? [];
  for (const record of named ? [] : records) brokers.push(...(await resolve(choiceFor(record, folder, options))));
  return { command: "rollback", root: folder.root, brokers, planner: rollbackPlanner(records, folder.root, isForced) };
}

/** The broker that the run went to, even if its target now points elsewhere. */
function choiceFor(
  { url, target = "", username }: HistoryRecord,
  { settings }: ProjectFolder,
  { choice, env }: RollbackOptions,
): BrokerChoice {
  const now = new Map(Object.entries(settings.targets)).get(target);
  if (now && isSameUrl(now.url, url)) return { ...choice, target: [target] };
  return { ...choice, broker: [url], username: choice.username ?? (env.LOT_USERNAME ? undefined : username) };
}

/** The records to undo, one for each broker: those of run `id`, else of the latest run that can be undone. */
function recordsToUndo(history: readonly HistoryRecord[], id?: number, urls?: readonly string[]): HistoryRecord[] {
  const byBroker = [...groupBy(history, ({ url }) => url)]
    .filter(([url]) => urls?.includes(url) ?? true)
    .map(([, all]) => all);
  const where = urls ? ` on ${someOf(urls)}` : "";
  const hint = "`lot history` lists the runs from this folder.";
  if (id === undefined) {
    const latest = byBroker.flatMap((records) => latestUndoable(records) ?? []);
    const last = Math.max(...latest.map((record) => record.id));
    if (latest.length === 0) throw new LotError("refused", `There is no deploy to roll back${where}.`, { hint });
    return latest.filter((record) => record.id === last);
  }
  const all = byBroker.flatMap((records) =>
    records.filter((record) => record.id === id).map((record) => ({ record, records })),
  );
  if (all.length === 0) throw new LotError("usage", `The history has no run ${id}${where}.`, { hint });
  const open = all.filter(({ record, records }) => hasEffect(record) && !undoneIds(records).has(id));
  if (open.length === 0) throw new LotError("refused", `Run ${id} changed nothing, or has been undone.`, { hint });
  return open.map(({ record }) => record);
}

function rollbackPlanner(records: readonly HistoryRecord[], root: string, isForced: boolean): Planner {
  return async (session, broker, history) => {
    // Use the fresh history: `records` were read before the folder was locked, when their run may still have been
    // going.
    const record = history.find(({ id }) => records.some((each) => each.id === id && each.url === broker.url));
    if (!record) throw new LotError("input", `The run on ${broker.url} is no longer in the history.`);
    const progressOf = new Map(record.changes.map((change, index) => [change, record.progress[index]]));
    const whole =
      record.project && (await planProjectRollback(session, { ...record, project: record.project }, history, root));
    const singles = record.changes.filter((change) => !whole || !isDefinition(change));
    const done = inUndoOrder(singles.filter((change) => isInEffect(progressOf.get(change))));
    const wasAbsent = (change: Change): boolean => progressOf.get(change)?.wasAbsent === true;
    // An action may have rotated a secret since, and no secret can be put back.
    const secrets = record.outcome === "applied" ? done.filter(({ kind }) => kind === "secret") : [];
    const lost = done.filter((change) => !isUndoable(change) && !wasAbsent(change));
    const undone = done.filter((change) => !secrets.includes(change) && !lost.includes(change));
    const copies = done
      .filter(({ kind }) => kind === "rule")
      .map(swapCopyOf)
      .filter((copy) => !done.some((change) => itemKeyOf(change) === itemKeyOf(copy)));

    const kinds = copies.length > 0 ? (["rule"] as const) : [];
    const snapshot =
      whole?.snapshot ?? (await takeSnapshot(session, { items: [...undone, ...copies], kinds, needsFresh: true }));
    const lastSent = lastSentOf(history);
    const goals = undone.map((change) => ({ change, source: wasAbsent(change) ? undefined : change.before?.source }));
    const wanted = goals.flatMap(({ change: { kind, name }, source }) =>
      source === undefined ? [] : { kind, name, source },
    );
    // Keep the temporary copy of a rule that is gone and cannot be restored: nothing else guards its topics.
    const guards = lost
      .filter((rule) => rule.kind === "rule" && !surelyHolds(rule, snapshot))
      .map((rule) => swapCopyOf(rule).name);
    const needless = copies.filter((copy) => surelyHolds(copy, snapshot) && !guards.includes(copy.name));
    const planned = [
      ...goals.flatMap(({ change, source }) =>
        source === undefined ? removal(change, snapshot, lastSent) : write({ ...change, source }, snapshot, lastSent),
      ),
      ...needless.map((copy) => removalOf(copy, snapshot, lastSent)),
      ...(whole?.changes ?? []),
    ];
    const changes = withChildren(planned, snapshot, record.project?.name);

    const concerns = [
      ...(whole?.concerns ?? []),
      ...refuseDrift(changes.filter(({ before }) => before !== undefined)),
      ...checkOwnership(changes),
      ...checkLockout(changes, snapshot, broker.username),
      ...checkChanges(changes, snapshot),
    ];
    if (lost.length > 0) {
      const message = `Run ${record.id} cannot be undone in full: nothing is known that would put back ${someOf(lost.map(labelOf))}.`;
      concerns.unshift(refusal(message, "--force undoes the rest. Deploy the old files to restore all of it."));
    }
    if (secrets.length > 0)
      concerns.push(warning(`The ${someOf(secrets.map(labelOf))} stays.`, "`lot secret remove` removes one."));
    const later = history.filter(
      ({ id, changes: others }) =>
        id > record.id && others.some((other) => changes.some((each) => itemKeyOf(each) === itemKeyOf(other))),
    );
    const standing = later.filter(
      (each) => each.command !== "rollback" && hasEffect(each) && !undoneIds(history).has(each.id),
    );
    if (standing.length > 0) {
      concerns.push(
        warning(
          `This also undoes what the later run ${someOf(standing.map(({ id }) => String(id)))} did to these definitions.`,
        ),
      );
    }
    const last = history.findLast(({ command }) => command !== "rollback");
    if (last && last.id > record.id && !hasEffect(last)) {
      const message = `The last run (${last.id}) left the broker as it was, and needs no undoing. This undoes the earlier run ${record.id}.`;
      concerns.push(warning(message));
    }
    return {
      changes,
      unchanged: 0,
      brokerOnly: [],
      snapshot,
      wanted: [...wanted, ...(whole?.wanted ?? [])],
      project: whole?.project,
      concerns: overridden(concerns, isForced),
      diagnostics: [],
      undoes: record.id,
    };
  };
}

function write(undone: Change & { source: string }, snapshot: Snapshot, lastSent: LastSent): Change[] {
  const { kind, name, source, isRestart, reason } = undone;
  const wanted: DesiredItem = { kind, name, source };
  const change = changeTo(wanted, snapshot, lastSent);
  if (change) return [{ ...change, isRestart }];
  const held = snapshot.held.get(itemKeyOf(wanted));
  // An item that was sent again only because of a model or a Thing must be sent again when that change is undone.
  if (!held || (reason === undefined && !isRestart)) return [];
  const before = beforeOf(held, lastSent.get(itemKeyOf(wanted)));
  return [{ op: "update", kind, name, before, after: source, isRestart, reason: reason ?? "restarted with its model" }];
}

function removal(item: BrokerItem, snapshot: Snapshot, lastSent: LastSent): Change[] {
  return mayHold(item, snapshot) ? [removalOf(item, snapshot, lastSent)] : [];
}
