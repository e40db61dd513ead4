// The result of a replay as plain data with no secret in it. This is also its JSON.
import { keyOf } from "../../base/kinds.js";
import { withoutSecrets } from "../../base/secrets.js";
import { entriesNamed } from "../../project/lookup.js";
import type { Entry, Project } from "../../project/project.js";
import { isDeviceRoute } from "../../project/routes/route-types.js";
import { comparableSource } from "../../project/sent-source.js";
import { mayMatch, patternOfText } from "../../project/topics/pattern.js";
import { topicIndexOf } from "../../project/topics/topic-index.js";
import { keyOfDefinition } from "../../runtime/broker-state.js";
import type { CodeLocation } from "../../runtime/host.js";
import { NOTICES } from "../../runtime/notices.js";
import { treeOf } from "../../syntax/tree/walk.js";
import { linePlaceOf } from "../report/pretty.js";
import { lineIn } from "../run/diagnostic-in.js";
import { isTrigger, writersOf } from "./analysis/writers.js";
import type { Replay } from "./replay.js";
import { textOfPayload, type Notice, type Output, type Stimulus } from "./replayed-version.js";
import { guessesBehind, type Difference, type DifferenceGroup, type SkipReason } from "./tally.js";

export interface ReplayReport {
  readonly summary: {
    readonly inputs: number;
    readonly compared: number;
    readonly different: number;
    readonly notCompared: number;
  };
  readonly recording: {
    readonly from: string;
    readonly to: string;
    readonly gaps: number;
    readonly cutLine?: number;
    /** Its messages on topics that the project computes. */
    readonly outputs: number;
    /** The inputs that no version reads, and some of their topics. */
    readonly unusedInputs: number;
    readonly unusedTopics: readonly string[];
    /** The triggers that its filters leave out. */
    readonly unrecordedTriggers: readonly string[];
  };
  /** The earliest ones, if there are very many. */
  readonly differences: readonly ReportedDifference[];
  readonly groups: readonly ReportedGroup[];
  readonly notCompared: readonly {
    readonly reason: SkipReason;
    readonly count: number;
    readonly topics: readonly string[];
  }[];
  /** The `Owner.name` of each call that a stub could answer. */
  readonly unanswered: readonly string[];
  readonly errors: readonly ReportedError[];
  /** The definitions that differ between the versions, in a way that this recording cannot show. */
  readonly untried: readonly string[];
}

export interface ReportedDifference extends Pick<Output, "kind" | "topic"> {
  readonly time: string;
  readonly before: string | null;
  readonly after: string | null;
  /** Set where more than the payload differs. */
  readonly details?: { readonly before: string; readonly after: string };
  readonly by: string;
  readonly cause: ReportedCause | null;
  readonly guesses: readonly string[];
}

type ReportedCause = "start" | "timer" | { readonly line: number; readonly topic: string; readonly payload: string };

export interface ReportedGroup extends Pick<DifferenceGroup, "more" | "fewer" | "changed"> {
  readonly topic: string;
  readonly first: ReportedDifference;
  /** Where the definition stands; undefined if only the other version has it. */
  readonly place?: string;
  /** The definitions on its way that differ between the versions. */
  readonly changedDefinitions: readonly string[];
  readonly guesses: readonly string[];
  /** The topics on its way that may have had a value of which the recording knows nothing. */
  readonly unknownValues: readonly string[];
}

export interface ReportedError {
  readonly place: string;
  readonly message: string;
  readonly count: number;
  readonly first: string;
  /** `cannot-run` is what a replay lacks; `new` is an error that the other version does not have. */
  readonly kind: "error" | "new" | "cannot-run";
}

const MOST_TOPICS_LISTED = 20;

export function reportOf(replay: Replay): ReplayReport {
  const { tally, before, after, counts, versions } = replay;
  const secrets = versions.flatMap(({ knownSecrets }) => [...knownSecrets]);
  const hidden = (text: string): string => withoutSecrets(text, secrets);
  const changed = before ? changedBetween(before.project, after.project) : [];
  const oldErrors = new Set(
    Array.from(before?.failures.values() ?? [], ({ failure }) => keyOfDefinition(failure.definition) + failure.message),
  );
  const hasRun = (entry: Entry): boolean => versions.some(({ ran }) => ran.has(treeOf(entry.definition) ?? entry));
  const triedKeys = new Set(changed.filter((entry) => hasRun(entry) && !readsDevice(entry)).map(keyOf));
  const notCompared = Array.from(tally.skipped, ([reason, { count, topics }]) => ({
    reason,
    count,
    topics: [...topics].map(hidden),
  }));
  return {
    summary: {
      inputs: counts.inputs,
      compared: tally.compared,
      different: tally.different,
      notCompared: notCompared.reduce((sum, { count }) => sum + count, 0),
    },
    recording: {
      from: isoOf(replay.firstTime ?? 0),
      to: isoOf(replay.lastTime),
      gaps: counts.gaps,
      cutLine: replay.cutLine,
      outputs: counts.outputs,
      unusedInputs: counts.unused,
      unusedTopics: [...replay.unusedTopics].slice(0, MOST_TOPICS_LISTED).map(hidden),
      unrecordedTriggers: unrecordedTriggersOf(replay),
    },
    differences: tally.differences.toSorted((a, b) => a.time - b.time).map((each) => reported(each, hidden)),
    groups: [...tally.groups.values()]
      .sort((a, b) => a.first.time - b.first.time)
      .map(({ pattern, first, hasOneTopic, more, fewer, changed: changedCount, guesses }): ReportedGroup => {
        const { by, source } = first;
        const isHere = entriesNamed(after.project, by.kind, by.name.text)[0]?.definition === by;
        return {
          topic: hidden(hasOneTopic ? first.topic : pattern),
          more,
          fewer,
          changed: changedCount,
          first: reported(first, hidden),
          place: isHere ? placeIn(after.project, { definition: by, span: by.header }) : undefined,
          changedDefinitions: [...new Set(changed.map(keyOf))].filter((key) => source.influences.definitions.has(key)),
          guesses: guesses.map(renderGuess),
          unknownValues: before ? [] : unknownValuesOf(first, replay),
        };
      }),
    notCompared,
    unanswered: [...new Set(versions.flatMap(({ unanswered }) => [...unanswered]))],
    errors: Array.from(after.failures.values(), ({ failure, first, isOurs, count }) => {
      const isNew = before !== undefined && !oldErrors.has(keyOfDefinition(failure.definition) + failure.message);
      const kind = isOurs ? "cannot-run" : isNew ? "new" : "error";
      return {
        place: placeIn(after.project, failure),
        message: hidden(failure.message),
        count,
        first: isoOf(first.time),
        kind,
      };
    }),
    untried: [...new Set(changed.map(keyOf))].filter((key) => !triedKeys.has(key)),
  };
}

function reported(difference: Difference, hidden: (text: string) => string): ReportedDifference {
  const { time, topic, before, after, by, kind, cause } = difference;
  const hasOtherDetails = before && after && before.details !== after.details;
  return {
    time: isoOf(time),
    topic: hidden(topic),
    before: before ? hidden(before.payload) : null,
    after: after ? hidden(after.payload) : null,
    by: keyOfDefinition(by),
    kind,
    details: hasOtherDetails ? { before: hidden(before.details), after: hidden(after.details) } : undefined,
    cause: cause ? reportedCause(cause, hidden) : null,
    guesses: guessesBehind(difference).map(({ id }) => NOTICES[id]),
  };
}

function reportedCause({ input, isStart }: Stimulus, hidden: (text: string) => string): ReportedCause {
  if (!input) return isStart ? "start" : "timer";
  return { line: input.line, topic: hidden(input.topic), payload: hidden(textOfPayload(input.payload)) };
}

/** The entries of either version that the other lacks, or has with other text. A Thing counts as its children. */
function changedBetween(before: Project, after: Project): Entry[] {
  const textOf = (entry: Entry | undefined): string | undefined => entry && comparableSource(entry.kind, entry.source);
  const missingIn = (other: Project) => (entry: Entry) =>
    textOf(entry) !== textOf(entriesNamed(other, entry.kind, entry.name)[0]);
  return [...after.entries.filter(missingIn(before)), ...before.entries.filter(missingIn(after))].filter(
    ({ kind }) => kind !== "thing",
  );
}

/** Its readings are inputs, which are taken as they were recorded whatever its tags say now. */
function readsDevice({ definition }: Entry): boolean {
  return definition?.kind === "route" && isDeviceRoute(definition);
}

function unknownValuesOf({ source, time }: Difference, { knownSince }: Replay): string[] {
  const known = [...knownSince].flatMap(([topic, since]) => (since <= time ? [topic.split("/")] : []));
  const unknown = [...source.influences.reads].filter(
    (use) => !isTrigger(use) && !known.some((levels) => mayMatch(levels, use.pattern)),
  );
  return [...new Set(unknown.map(({ text }) => text))];
}

function unrecordedTriggersOf({ filters, after: { project } }: Replay): string[] {
  if (!filters) return [];
  const missing = topicIndexOf(project).uses.filter(
    ({ use, pattern }) =>
      isTrigger(use) &&
      writersOf(project, pattern).length === 0 &&
      !filters.some((filter) => mayMatch(pattern, patternOfText(filter))),
  );
  return [...new Set(missing.map(({ use }) => use.text))];
}

function renderGuess(notice: Notice): string {
  return `${placeIn(notice.project, notice)}: ${NOTICES[notice.id]}`;
}

function placeIn(project: Project, place: CodeLocation): string {
  return linePlaceOf(lineIn(project, place));
}

function isoOf(time: number): string {
  return new Date(time).toISOString();
}
