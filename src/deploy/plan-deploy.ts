// Plans a deploy for one broker: takes a snapshot, compares it with the project, and runs the checks.
import picomatch from "picomatch";
import { LotError } from "../base/errors.js";
import type { Broker } from "../broker/connect/resolve-brokers.js";
import { isSetting, itemKeyOf, type BrokerItem, type ItemKind } from "../broker/protocol/item.js";
import type { BrokerSession } from "../broker/session.js";
import { isCommunity, takeSnapshot } from "../broker/state/take-snapshot.js";
import { nameMatcher } from "../project/globs.js";
import { entriesWithKey } from "../project/lookup.js";
import { encodingWarnings } from "../source/encoding.js";
import { displayPath } from "../workspace/display-path.js";
import type { Planner } from "./broker-plan.js";
import { planProjectDeploy } from "./broker-project/plan-project.js";
import { readProject } from "./broker-project/read-project.js";
import { checkProjectRequest, projectNameFor } from "./broker-project/request.js";
import { checkChanges } from "./checks/check-changes.js";
import { overridden, warning } from "./checks/concern.js";
import { checkDrift } from "./checks/drift.js";
import { checkLicence } from "./checks/licence.js";
import { lintForDeploy, lintRemarks } from "./checks/lint-gate.js";
import { checkLockout } from "./checks/lockout.js";
import { checkOwnership } from "./checks/ownership.js";
import { checkSettingsRead, settingsOf, settingsReadBy, wantedSettings } from "./checks/settings.js";
import { validateOnBroker } from "./checks/validate.js";
import type { DeployInput } from "./deploy-input.js";
import { lastSentOf, unfinishedIn } from "./history/last-sent.js";
import type { Change, DesiredItem } from "./plan/change.js";
import { planChanges, PRUNED_WITHOUT_HISTORY, type PlanOptions } from "./plan/plan-changes.js";

export interface DeployOptions {
  readonly prune?: PlanOptions["prune"];
  readonly only?: readonly string[];
  readonly skip?: readonly string[];
  readonly lint: boolean;
  readonly force?: boolean;
  readonly refuseDrift?: boolean;
  /** The name of the broker project as which the definitions go, in the place of a target's. */
  readonly project?: string;
  /** The environment, which holds the values of a target's secrets. */
  readonly variables: Readonly<Record<string, string | undefined>>;
}

/** Throws at once for mistakes that can be found without a broker. */
export function deployPlanner(input: DeployInput, brokers: readonly Broker[], options: DeployOptions): Planner {
  checkRequest(input, brokers, options);
  for (const broker of brokers) checkProjectRequest(input, broker, options);
  const isExternal = itemMatcher(input.settings.externalNames);
  return async (session, broker, history) => {
    const { definitions, project } = input.definitionsFor(broker.target);
    const isSelected = selectorOf(broker, options);
    const lastSent = lastSentOf(history);
    const unfinished = unfinishedIn(history);
    const selected = definitions.filter(isSelected);
    const projectName = projectNameFor(broker, options);
    const found = projectName === undefined ? undefined : await readProject(session, projectName);
    const snapshot = await takeSnapshot(session, {
      items: [
        ...(found?.activeDefinitions ?? []),
        ...selected,
        ...selected.flatMap(settingsReadBy),
        ...settingsOf(broker),
        ...(options.prune ? lastSent.values() : []),
      ],
      kinds: kindsToSee(session, selected, options),
      needsFresh: unfinished !== undefined,
    });

    const settings = wantedSettings(broker, snapshot, options.variables);
    const wanted = [...settings.wanted, ...definitions];
    // A bundle may hold only a part of its project, so whatever this folder has sent before counts as in the project.
    const isInProject = (item: BrokerItem): boolean =>
      project ? entriesWithKey(project, `${item.kind}/${item.name}`).length > 0 : lastSent.has(itemKeyOf(item));
    const { prune } = options;
    const single = planChanges(wanted, snapshot, lastSent, { prune, isSelected, isExternal, isInProject });
    const whole =
      found &&
      planProjectDeploy(found, snapshot, history, { definitions: selected, single, isForced: options.force === true });
    const difference = whole ?? single;
    const { changes } = difference;
    const sent = changes.flatMap(sentBy);
    const lint = project && options.lint && changes.length > 0 ? lintForDeploy(project, changes, snapshot) : undefined;
    const isReadable = (item: BrokerItem): boolean => snapshot.held.get(itemKeyOf(item))?.source !== undefined;
    const concerns = [
      ...(whole?.concerns ?? []),
      ...(options.refuseDrift || broker.target?.refuseDrift ? checkDrift(changes, lastSent, isReadable) : []),
      ...checkOwnership(changes),
      ...(changes.length > 0 ? checkLicence(changes, snapshot) : []),
      ...checkLockout(changes, snapshot, broker.username),
      ...checkChanges(changes, snapshot),
      ...settings.concerns,
      ...encodingWarnings(project ? [...project.files, ...project.dataFiles] : []).map((text) => warning(text)),
      ...checkSettingsRead(selected, wanted, snapshot),
      ...(lint?.stopping.length || whole?.concerns.some(({ level }) => level === "refusal")
        ? []
        : await validateOnBroker(session, sent)),
      ...(lint ? lintRemarks(lint) : []),
    ];
    if (options.prune && snapshot.isPaged)
      concerns.push(warning("The broker's list is incomplete, so nothing is pruned."));
    if (unfinished && changes.length > 0) {
      const message = `The last run on this broker (${unfinished.id}) did not finish. This plan starts from what it holds now.`;
      concerns.push(warning(message, `\`lot rollback ${unfinished.id}\` undoes that run instead.`));
    }
    return {
      ...difference,
      snapshot,
      wanted: wanted.filter(isSelected),
      concerns: overridden(concerns, options.force === true),
      diagnostics: lint?.stopping ?? [],
    };
  };
}

function checkRequest(input: DeployInput, brokers: readonly Broker[], { prune, only = [] }: DeployOptions): void {
  if (prune && !input.isWhole) {
    throw new LotError(
      "usage",
      `${prune === "all" ? "--prune-all" : "--prune"} takes a whole project, or it would remove all the rest.`,
      {
        hint: "Give no path, or the project's folder. Narrow the deploy with --only or --skip.",
      },
    );
  }
  const parts = brokers.map(({ target }) => input.definitionsFor(target).definitions);
  if (prune === "all" ? parts.some((part) => part.length === 0) : !prune && !input.hasFiles) {
    throw new LotError("input", `There are no definitions to deploy in ${displayPath(input.root)}.`, {
      hint: "Run it in the project's folder, or name the files. `lot init` starts a project.",
    });
  }
  // With a prune, `--only` may name something that the project no longer has.
  const settings = brokers.flatMap(settingsOf);
  const miss = prune
    ? undefined
    : only.find((glob) => ![settings, ...new Set(parts)].some((part) => part.some(itemMatcher([glob]))));
  if (miss !== undefined) {
    throw new LotError("usage", `--only ${miss} matches no definition.`, {
      hint: "It takes a glob on Name or kind/Name, such as action/Fill*.",
    });
  }
}

/**
 * Whether an item passes `--only`, `--skip` and the target's own filters. `only` does not apply to env values and
 * secrets.
 */
function selectorOf({ target }: Broker, flags: DeployOptions): (item: BrokerItem) => boolean {
  const isSkipped = itemMatcher([...(flags.skip ?? []), ...(target?.skip ?? [])]);
  const musts = [flags.only ?? [], target?.only ?? []].filter((globs) => globs.length > 0).map(itemMatcher);
  return (item) => !isSkipped(item) && (isSetting(item.kind) || musts.every((isMatch) => isMatch(item)));
}

/** A setting is matched as `env/NAME` or `secret/NAME` only, so that a glob on names leaves it alone. */
function itemMatcher(globs: readonly string[]): (item: BrokerItem) => boolean {
  const isDefinitionMatch = nameMatcher(globs);
  const isSettingMatch = picomatch(globs.filter((glob) => glob.includes("/")));
  return ({ kind, name }) => (isSetting(kind) ? isSettingMatch(`${kind}/${name}`) : isDefinitionMatch({ kind, name }));
}

function kindsToSee(session: BrokerSession, selected: readonly DesiredItem[], { prune }: DeployOptions): ItemKind[] {
  return [
    ...(prune === "all" ? PRUNED_WITHOUT_HISTORY : []),
    // The events and writable tags of all routes count against the licence.
    ...(isCommunity(session) ? ["route" as const] : []),
    // Any rule may decide the lockout check, or be a temporary copy that an interrupted deploy left behind.
    ...(selected.some(({ kind }) => kind === "rule") ? ["rule" as const] : []),
  ];
}

function sentBy({ kind, name, after, origin }: Change): DesiredItem[] {
  return after === undefined ? [] : [{ kind, name, source: after, origin }];
}
