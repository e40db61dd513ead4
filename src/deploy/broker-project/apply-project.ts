// Applies a plan that replaces a broker project, all or nothing. Env values and secrets go first, by single commands.
import { asLotError, LotError } from "../../base/errors.js";
import { itemKeyOf, type BrokerItem } from "../../broker/protocol/item.js";
import type { BrokerSession } from "../../broker/session.js";
import { applyChanges, lostError, type ApplyOptions, type ApplyResult } from "../apply/apply.js";
import { OtherClients } from "../apply/other-clients.js";
import { resendLost } from "../apply/resend-lost.js";
import { StepRunner } from "../apply/step-runner.js";
import { checkUntouched, hasReconnected, onOneConnection } from "../apply/untouched.js";
import type { BrokerPlan } from "../broker-plan.js";
import { isDefinition, isUndoable, type Change, type ChangeProgress, type DeployOutcome } from "../plan/change.js";
import type { ProjectChange } from "../plan/project-change.js";
import { ProjectSwitch } from "./project-switch.js";

const UNSENT: ChangeProgress = { status: "skipped", holds: "old" };

export async function applyProject(
  session: BrokerSession,
  plan: BrokerPlan,
  project: ProjectChange,
  options: ApplyOptions,
): Promise<ApplyResult> {
  const { journal, signal, whileWaiting } = options;
  const definitions = plan.changes.filter(isDefinition);
  const wantedSettings = plan.wanted.filter((item) => !isDefinition(item));
  const settings = {
    ...plan,
    changes: plan.changes.filter((change) => !isDefinition(change)),
    wanted: wantedSettings,
    brokerOnly: [],
  };
  const switcher = new ProjectSwitch(session, project);
  const progress = new Map(plan.changes.map((change) => [change, UNSENT]));
  const mark = (change: Change, next: ChangeProgress): void => {
    progress.set(change, next);
    journal.record(change, next);
    if (next.status !== "skipped") options.onProgress?.(change, next);
  };

  const first = settings.changes.length > 0 ? await applyChanges(session, settings, options) : undefined;
  for (const [change, each] of first?.progress ?? []) progress.set(change, each);
  if (first?.error) return { ...first, progress };
  let missing: readonly BrokerItem[] = [];
  const result = (outcome: DeployOutcome, error?: LotError): ApplyResult => ({
    outcome,
    error,
    progress,
    missing,
    isVerified: switcher.isVerified && first?.isVerified !== false,
    warnings: [...(first?.warnings ?? []), ...switcher.warnings, ...switcher.others.warnings()],
    changedAt: session.mirror.clock,
  });

  const error = await failureOf(async () => {
    for (const change of definitions) journal.record(change, { status: "unknown", holds: "unknown" });
    if (journal.failure) throw journal.failure;
    await whileWaiting(`Loading the broker project ${project.name}, and reading back`, () => switcher.apply(signal));
    if (hasReconnected(session, plan))
      await resendLost(session, wantedSettings, new StepRunner(session, [], wantedSettings), signal);
    missing = await lostBesideProject(session, plan, plan.changes);
  });
  if (!error) {
    for (const change of definitions) mark(change, { status: "applied", holds: "new" });
    return missing.length === 0 ? result("applied") : result("partial", lostError());
  }

  // The old settings go first, so that the old routes are loaded with them.
  const wasTouched = switcher.hasTouchedDefinitions;
  for (const change of await undoSettings(session, settings, options))
    mark(change, { status: "rolled-back", holds: "old" });
  const undoError = await failureOf(() =>
    whileWaiting("Undoing, and reading back", async () => {
      await switcher.undo();
      missing = await lostBesideProject(session, plan, []);
    }),
  );
  const lost = new Set(project.from.adHoc.filter(({ source }) => source === undefined).map(itemKeyOf));
  for (const change of definitions) {
    const words = switcher.failures.get(itemKeyOf(change));
    const isUnknown = undoError ? switcher.hasTouchedDefinitions : wasTouched && lost.has(itemKeyOf(change));
    const status = words !== undefined ? "failed" : isUnknown ? "unknown" : wasTouched ? "rolled-back" : "skipped";
    mark(change, { status, holds: isUnknown ? "unknown" : "old", error: words });
  }
  const isOld = missing.length === 0 && [...progress.values()].every(({ holds }) => holds === "old");
  if (!undoError) return result(isOld ? "restored" : "partial", error);
  const isLoss = undoError.kind === "unreachable";
  const why = undoError.message === error.message ? "" : ` ${undoError.message}`;
  const message = `${error.message}\nThe broker's projects could not be put back as they were.${why}`;
  return result(
    isLoss ? "unknown" : "partial",
    new LotError(isLoss && error.kind === "refused" ? "unreachable" : error.kind, message),
  );
}

/** What a restart has cost the broker of its ad hoc definitions and settings, which no load brings back. */
async function lostBesideProject(
  session: BrokerSession,
  plan: BrokerPlan,
  changed: readonly BrokerItem[],
): Promise<readonly BrokerItem[]> {
  if (!hasReconnected(session, plan)) return [];
  const owned = [...plan.snapshot.held.values()].filter(({ owner }) => owner?.kind === "project");
  const others = new OtherClients(session, [], []);
  const { missing } = await onOneConnection(session, () =>
    checkUntouched(session, plan, others, [...owned, ...changed], session.mirror.clock),
  );
  return missing;
}

/** Returns the changes that were undone. */
async function undoSettings(session: BrokerSession, settings: BrokerPlan, options: ApplyOptions): Promise<Change[]> {
  const undoable = settings.changes.filter(isUndoable);
  if (undoable.length === 0 || !options.undoesAll) return [];
  const changes = undoable.map(({ kind, name, before, after }): Change => {
    const op = !before ? "remove" : after === undefined ? "create" : "update";
    return { op, kind, name, before: after === undefined ? undefined : { source: after }, after: before?.source };
  });
  const journal = { record: (): void => undefined, failure: undefined };
  const plan = { ...settings, changes, wanted: [] };
  const { progress } = await applyChanges(session, plan, {
    journal,
    undoesAll: false,
    whileWaiting: options.whileWaiting,
  });
  return undoable.filter((_, index) => [...progress.values()][index]?.holds === "new");
}

/** A bug of ours is a failure too, so that no broker is left half changed. */
async function failureOf(work: () => Promise<void>): Promise<LotError | undefined> {
  try {
    await work();
    return undefined;
  } catch (cause) {
    return asLotError(cause);
  }
}
