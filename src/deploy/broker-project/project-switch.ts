// Takes a broker from one state of its projects to another, and back after a failure. An active project cannot be
// replaced in place, so the new version runs under a second name meanwhile: one whole version is active at each step.
import { LotError } from "../../base/errors.js";
import { someOf } from "../../base/text.js";
import { itemKeyOf, labelOf, type BrokerItem } from "../../broker/protocol/item.js";
import type { BrokerSession } from "../../broker/session.js";
import { listProjects, type BrokerProjects } from "../../broker/state/projects.js";
import { takeSnapshot } from "../../broker/state/take-snapshot.js";
import { swapProjectOf } from "../../compile/archive.js";
import { StepRunner } from "../apply/step-runner.js";
import { atomicGroupsOf, goalOf } from "../apply/steps.js";
import { describeItem, type Change, type DesiredItem } from "../plan/change.js";
import { changeTo, removalOf } from "../plan/compare.js";
import { inRemovalOrder } from "../plan/plan-changes.js";
import type { ProjectChange, ProjectState } from "../plan/project-change.js";
import { checkOwners, checkSources, remarksIn, type LoadCheck } from "./check-load.js";
import { hasSource } from "./compare-project.js";
import { OthersCommands } from "./others-commands.js";
import { addProject, loadBrokerProject, removeProject, unloadProject, validateProject } from "./project-commands.js";

/** The way from one state to the other: that of the deploy, or that of its undo. */
interface Leg {
  readonly goal: ProjectState;
  readonly start: ProjectState;
  readonly isUndo: boolean;
  readonly signal?: AbortSignal;
}

export class ProjectSwitch {
  readonly warnings = new Set<string>();
  /** The broker's words on each definition that failed, by `itemKeyOf`. */
  readonly failures = new Map<string, string>();
  /** Whether a command was sent that may have changed what runs. */
  hasTouchedDefinitions = false;
  /** Whether the broker showed all that the last load should have put there. */
  isVerified = true;
  readonly others: OthersCommands;

  readonly #session: BrokerSession;
  readonly #change: ProjectChange;
  readonly #swap: string;
  /** The files under the project's own name. */
  #stored: Uint8Array | undefined | "unknown";
  #checkedAt = 0;

  constructor(session: BrokerSession, change: ProjectChange) {
    this.#session = session;
    this.#change = change;
    this.#swap = swapProjectOf(change.name);
    this.#stored = change.stored;
    this.others = new OthersCommands(session, change);
  }

  apply(signal: AbortSignal | undefined): Promise<void> {
    return this.#reach({ goal: this.#change.to, start: this.#change.from, isUndo: false, signal });
  }

  undo(): Promise<void> {
    return this.#reach({ goal: this.#change.from, start: this.#change.to, isUndo: true });
  }

  async #reach(leg: Leg): Promise<void> {
    const [{ goal, isUndo }, { name, needsLoad }] = [leg, this.#change];
    const { active } = await this.#list(leg);
    this.isVerified = true;
    if (goal.active === name && this.#stored !== goal.archive) {
      if (active === name) {
        await this.#store(this.#swap, leg);
        await this.#load(this.#swap, leg);
      }
      await this.#store(name, leg, active === name);
      await this.#load(name, leg);
    } else if (goal.active === undefined) {
      if (active !== undefined) await this.#unload();
    } else if (active !== goal.active || (isUndo ? await this.#isDamaged(goal.active, goal) : needsLoad)) {
      await this.#load(goal.active, leg);
    }
    if (this.#stored !== goal.archive) await this.#store(name, leg, true);
    await this.#sendAdHoc(leg, goal.adHoc.filter(hasSource));
    if (!this.others.haveReplacedProject) await this.#removeSwap();

    // Since the read-back, someone else may have loaded a project, or the broker may have restarted and lost ours.
    const now = await this.#list({ ...leg, signal: undefined });
    const mayHaveRestarted = this.#session.mirror.restartedAt > this.#checkedAt;
    const isLost =
      now.active !== goal.active ||
      this.#stored !== goal.archive ||
      (mayHaveRestarted && goal.active !== undefined && (await this.#isDamaged(goal.active, goal)));
    if (!isLost) return;
    throw new LotError(
      "refused",
      mayHaveRestarted
        ? "The connection was lost, and the broker has since lost what it had loaded."
        : `The broker's projects have changed since the read-back: ${now.active ?? "none"} is active.`,
    );
  }

  /** Throws if someone else has loaded another project or replaced this one, which is then left alone. */
  async #list({ signal }: Leg): Promise<BrokerProjects> {
    signal?.throwIfAborted();
    const { name, from, to, active } = this.#change;
    const projects = await listProjects(this.#session);
    if (!projects.stored.includes(name)) this.#stored = undefined;
    if (this.others.haveReplacedProject)
      throw new LotError("refused", `Someone else is replacing the broker project ${name} at the same time.`);
    if ([undefined, name, this.#swap, active, from.active, to.active].includes(projects.active)) return projects;
    throw new LotError("refused", `Someone else has loaded the broker project ${projects.active ?? ""} meanwhile.`);
  }

  /** Puts the goal's archive under `project`, which is not active. */
  async #store(project: string, leg: Leg, isValidated = false): Promise<void> {
    const { archive, loaded } = leg.goal;
    const { stored } = await this.#list(leg);
    const note = (files: Uint8Array | undefined | "unknown"): void => {
      if (project !== this.#swap) this.#stored = files;
    };
    if (stored.includes(project)) {
      await removeProject(this.#session, project);
      note(undefined);
    }
    if (!archive) return;
    leg.signal?.throwIfAborted();
    note("unknown");
    await addProject(this.#session, project, archive);
    note(archive);
    if (leg.isUndo || isValidated || !this.#change.validates) return;

    const errors = await validateProject(this.#session, project);
    if (!errors) this.warnings.add("The broker did not validate the project before it was loaded.");
    if (!errors?.length) return;
    const lines = errors.map(({ cellIndex = -1, message }) => {
      const item = loaded[cellIndex];
      if (item) this.failures.set(itemKeyOf(item), `the broker's validation refused it: ${message}`);
      return item ? `${describeItem(item)}: ${message}` : message;
    });
    throw new LotError("refused", `The broker's validation refused the project: ${someOf(lines)}`, {
      hint: "Correct it. If the broker's validation is wrong, --force deploys anyway.",
    });
  }

  async #load(project: string, leg: Leg): Promise<void> {
    const [session, { goal, start, isUndo }] = [this.#session, leg];
    await this.#sendAdHoc(leg, []);
    const { active } = await this.#list(leg);
    this.hasTouchedDefinitions = true;
    const reply = await loadBrokerProject(session, project, active === project);
    for (const remark of remarksIn(reply))
      this.warnings.add(`Loading ${goal.active ?? project}: ${session.redact(remark)}`);

    // An old archive may hold a definition that once failed, and loads now.
    const kept = new Set(goal.loaded.map(itemKeyOf));
    const dropped = isUndo || !this.#change.validates ? [] : start.loaded.filter((item) => !kept.has(itemKeyOf(item)));
    this.#checkedAt = session.mirror.clock;
    this.#accept(await checkOwners(session, project, { wanted: goal.loaded, dropped, reply }), leg);
    this.#accept(await checkSources(session, goal.loaded, [...start.loaded, ...start.adHoc]), leg);
  }

  async #unload(): Promise<void> {
    this.hasTouchedDefinitions = true;
    await unloadProject(this.#session);
    if ((await listProjects(this.#session)).active === undefined) return;
    throw new LotError("refused", "The broker accepted the unload, but the project is still active.");
  }

  /** Whether a definition that `project` had loaded is gone. */
  async #isDamaged(project: string, { loaded, adHoc }: ProjectState): Promise<boolean> {
    const singles = new Set(adHoc.map(itemKeyOf));
    const wanted = loaded.filter((item) => !singles.has(itemKeyOf(item)));
    const { failures, isVerified } = await checkOwners(this.#session, project, { wanted });
    this.isVerified &&= isVerified;
    return failures.size > 0;
  }

  #accept({ failures, isVerified }: LoadCheck, { isUndo }: Leg): void {
    this.isVerified &&= isVerified;
    if (failures.size === 0) return;
    for (const [item, words] of isUndo ? [] : failures) this.failures.set(itemKeyOf(item), words);
    const lines = [...failures].map(([item, words]) => `${describeItem(item)}: ${words}`);
    throw new LotError("refused", `The broker did not load the project whole. ${someOf(lines)}`);
  }

  /** Removes the ad hoc definitions that the goal lacks, since they would shadow a project's, and then sends `wanted`. */
  async #sendAdHoc(leg: Leg, wanted: readonly DesiredItem[]): Promise<void> {
    const [session, { goal, start, isUndo, signal }] = [this.#session, leg];
    const kept = new Set(goal.adHoc.map(itemKeyOf));
    const unwanted = start.adHoc.filter((item) => !kept.has(itemKeyOf(item)));
    if (unwanted.length + wanted.length === 0 || (isUndo && !this.hasTouchedDefinitions)) return;
    const snapshot = await takeSnapshot(session, { items: [...unwanted, ...wanted], needsFresh: true });
    const isAdHoc = (item: BrokerItem): boolean => {
      const held = snapshot.held.get(itemKeyOf(item));
      return held !== undefined && !held.owner;
    };
    const changes: Change[] = [
      ...inRemovalOrder(unwanted.filter(isAdHoc).map((item) => removalOf(item, snapshot, new Map()))),
      ...wanted.flatMap((item) => changeTo(item, snapshot, new Map()) ?? []),
    ];
    const runner = new StepRunner(session, changes, []);
    for (const unit of atomicGroupsOf(changes.map(goalOf))) {
      signal?.throwIfAborted();
      this.hasTouchedDefinitions = true;
      const failure = await runner.reach(unit, signal);
      if (!failure) continue;
      if (!isUndo) this.failures.set(itemKeyOf(unit[0]), failure.message);
      throw new LotError(
        failure.kind === "unanswered" ? "unreachable" : "refused",
        `The ad hoc ${labelOf(unit[0])} failed: ${failure.message}`,
      );
    }
    if (wanted.length > 0) this.#accept(await checkSources(session, wanted, [...start.loaded, ...goal.loaded]), leg);
  }

  async #removeSwap(): Promise<void> {
    try {
      if ((await listProjects(this.#session)).stored.includes(this.#swap))
        await removeProject(this.#session, this.#swap);
    } catch (error) {
      if (!(error instanceof LotError) || !this.#session.connection.isOpen) throw error;
      this.warnings.add(
        `The copy ${this.#swap} is still stored. It does not run, and the next deploy removes it. ${error.message}`,
      );
    }
  }
}
