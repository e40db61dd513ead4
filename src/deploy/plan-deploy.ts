// Plans a deploy for one broker: takes a snapshot, compares it with the project, and runs the checks.
import { LotError } from "../base/errors.js";
import { targetsAt, type Broker } from "../broker/connect/resolve-brokers.js";
import { itemKeyOf, type BrokerItem, type ItemKind } from "../broker/protocol/item.js";
import { isThingTemplate, mayHold } from "../broker/protocol/snapshot.js";
import type { BrokerSession } from "../broker/session.js";
import { isCommunity, takeSnapshot } from "../broker/state/take-snapshot.js";
import { entriesWithKey } from "../project/lookup.js";
import { encodingWarnings } from "../source/encoding.js";
import { displayPath } from "../workspace/display-path.js";
import { missingInputOf } from "../workspace/missing-input.js";
import type { BrokerPlan, Planner } from "./broker-plan.js";
import { planProjectDeploy } from "./broker-project/plan-project.js";
import { readProject } from "./broker-project/read-project.js";
import { checkProjectRequest, projectNameFor } from "./broker-project/request.js";
import { checkChanges } from "./checks/check-changes.js";
import { overridden, warning, type Concern } from "./checks/concern.js";
import { checkDrift } from "./checks/drift.js";
import { checkLicence } from "./checks/licence.js";
import { lintForDeploy, lintRemarks } from "./checks/lint-gate.js";
import { checkLockout } from "./checks/lockout.js";
import { checkMissingInput, emptiedFilesOf, ignoredFilesOf, perhapsEmptiedFilesOf } from "./checks/missing-input.js";
import { checkOwnership } from "./checks/ownership.js";
import { checkSettingsRead, settingsOf, settingsReadBy, wantedSettings } from "./checks/settings.js";
import { checkSkips } from "./checks/skips.js";
import { checkTargetLimits } from "./checks/target-limits.js";
import { validateOnBroker } from "./checks/validate.js";
import type { DeployInput } from "./deploy-input.js";
import { pathOf } from "./history/folder.js";
import { lastSentOf, unfinishedIn, type LastSent } from "./history/last-sent.js";
import { loadSeen } from "./history/seen.js";
import type { Change, DesiredItem } from "./plan/change.js";
import { planChanges, PRUNED_WITHOUT_HISTORY, type PlanOptions } from "./plan/plan-changes.js";
import { isAsLastSent } from "./plan/sent-item.js";
import { swapCopyOf } from "./plan/sources.js";
import { childrenByRoot } from "./plan/thing-children.js";
import { itemMatcher, selectorOf } from "./selection.js";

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
    const isSelected = selectorOf(options, broker.target);
    const lastSent = lastSentOf(history, loadSeen(input.root, broker.url));
    const unfinished = unfinishedIn(history);
    const selected = definitions.filter(isSelected);
    const projectName = projectNameFor(broker, options);
    const found = projectName === undefined ? undefined : await readProject(session, projectName);
    const allChildren = [...childrenByRoot(selected).values()].flat();
    const snapshot = await takeSnapshot(session, {
      items: [
        ...(found?.activeDefinitions ?? []),
        ...selected,
        ...[...selected, ...allChildren].flatMap(settingsReadBy),
        ...settingsOf(broker),
        ...(options.prune ? lastSent.values() : []),
      ],
      kinds: kindsToSee(session, [...selected, ...allChildren], options),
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
      planProjectDeploy(found, snapshot, history, {
        definitions: selected,
        single,
        lastSent,
        isForced: options.force === true,
      });
    const difference = whole ?? single;
    const { changes } = difference;
    const sent = changes.flatMap(sentBy);
    const lint = project && options.lint && changes.length > 0 ? lintForDeploy(project, changes, snapshot) : undefined;
    const isReadable = (item: BrokerItem): boolean => snapshot.held.get(itemKeyOf(item))?.source !== undefined;
    const targets = broker.target ? [broker.target] : [...targetsAt(broker.url, input.settings.targets).values()];
    const refusesDrift = [options, ...targets].some(({ refuseDrift }) => refuseDrift);
    const children = changes.flatMap((change) => change.children ?? []).flatMap(sentBy);
    const concerns = [
      ...(whole?.concerns ?? []),
      ...checkInput(input, broker, options, { changes, wanted, snapshot }, lastSent),
      ...(refusesDrift ? checkDrift(changes, lastSent, isReadable) : []),
      ...checkOwnership(changes),
      ...(changes.length > 0 ? checkLicence(changes, snapshot) : []),
      ...checkLockout(changes, snapshot, broker.username),
      ...checkChanges(changes, snapshot),
      ...settings.concerns,
      ...encodingWarnings(project ? [...project.files, ...project.dataFiles] : []).map((text) => warning(text)),
      ...checkSettingsRead([...selected, ...children], [...wanted, ...children], snapshot),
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
      seen: newlySeen(selected, { changes, snapshot }, lastSent, input.root),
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
    const { loaded } = input;
    const causes = loaded
      ? brokers.flatMap(({ target }) => missingInputOf(loaded, target)).map(({ message }) => message)
      : [];
    throw new LotError(
      "input",
      [`There are no definitions to deploy in ${displayPath(input.root)}.`, ...new Set(causes)].join(" "),
      {
        hint: "Run it in the project's folder, or name the files. `lot init` starts a project.",
      },
    );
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

/** Names the input that is missing, and the filters that are mistyped or dropped. */
function checkInput(
  input: DeployInput,
  broker: Broker,
  options: DeployOptions,
  { changes, wanted, snapshot }: Pick<BrokerPlan, "changes" | "wanted" | "snapshot">,
  lastSent: LastSent,
): Concern[] {
  const { loaded, settings } = input;
  const { target } = broker;
  const missing = loaded?.isWhole
    ? [
        ...missingInputOf(loaded, target),
        ...emptiedFilesOf(loaded, lastSent, wanted),
        ...ignoredFilesOf(loaded, lastSent, changes),
        ...(projectNameFor(broker, options) === undefined ? [] : perhapsEmptiedFilesOf(loaded, lastSent, changes)),
      ]
    : [];
  const copies = new Set(wanted.filter(({ kind }) => kind === "rule").map((rule) => itemKeyOf(swapCopyOf(rule))));
  const asked = changes.filter((change) => !copies.has(itemKeyOf(change)));
  const known = [...wanted, ...(loaded?.project.entries ?? []), ...settingsOf(broker), ...snapshot.held.values()];
  const unlisted = [...lastSent.values()].filter((item) => mayHold(item, snapshot));
  return [
    ...checkMissingInput(
      missing,
      asked.some(({ op }) => op === "remove"),
    ),
    ...checkSkips(options.skip ?? [], "--skip", [...known, ...unlisted], changes),
    ...checkSkips(target?.skip ?? [], "The target's skip", [...known, ...unlisted], changes),
    ...(target ? [] : checkTargetLimits(asked, targetsAt(broker.url, settings.targets), input)),
  ];
}

/** The definitions that the broker shows as they are here, and that the history has otherwise or not at all. */
function newlySeen(
  selected: readonly DesiredItem[],
  { changes, snapshot }: Pick<BrokerPlan, "changes" | "snapshot">,
  lastSent: LastSent,
  root: string,
): BrokerPlan["seen"] {
  const changed = new Set(changes.map(itemKeyOf));
  return selected.flatMap((item) => {
    const { kind, name, source } = item;
    const [sent, path] = [lastSent.get(itemKeyOf(item)), pathOf(item, root)];
    const isKnown = isAsLastSent(item, sent) && sent?.path === path;
    return changed.has(itemKeyOf(item)) || isKnown || !mayHold(item, snapshot) ? [] : { kind, name, source, path };
  });
}

function kindsToSee(session: BrokerSession, selected: readonly DesiredItem[], { prune }: DeployOptions): ItemKind[] {
  return [
    ...(prune === "all" ? PRUNED_WITHOUT_HISTORY : []),
    // The events and writable tags of all routes count against the licence.
    ...(isCommunity(session) ? ["route" as const] : []),
    // Any rule may decide the lockout check, or be a temporary copy that an interrupted deploy left behind.
    ...(selected.some(({ kind }) => kind === "rule") ? ["rule" as const] : []),
    // A template may have roots that the project lacks.
    ...(selected.some(({ source }) => isThingTemplate(source)) ? ["thing" as const] : []),
  ];
}

function sentBy({ kind, name, after, origin }: Change): DesiredItem[] {
  return after === undefined ? [] : [{ kind, name, source: after, origin }];
}
