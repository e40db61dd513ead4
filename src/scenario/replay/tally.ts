// Counts the outputs of a replay, and groups its differences. Its size does not grow with the recording.
import { keyOfDefinition } from "../../runtime/broker-state.js";
import type { Definition } from "../../syntax/tree/tree.js";
import type { Uncertainty } from "./analysis/influences.js";
import type { OutputSource } from "./analysis/output-source.js";
import type { Notice, Output, Stimulus } from "./replayed-version.js";

export type SkipReason = Uncertainty | "start" | "gap" | "not-recorded";

export type Side = Pick<Output, "payload" | "details">;

export interface Difference extends Pick<Output, "kind" | "topic"> {
  readonly time: number;
  /** Undefined where that side has no such output. */
  readonly before?: Side;
  readonly after?: Side;
  readonly by: Definition;
  /** Undefined for a recorded message that follows no input which could have caused it. */
  readonly cause?: Stimulus;
  readonly source: OutputSource;
}

/** The differences of one definition on one topic, as its source spells that. */
export interface DifferenceGroup {
  readonly pattern: string;
  first: Difference;
  /** Whether all are on the topic of `first`. */
  hasOneTopic: boolean;
  more: number;
  fewer: number;
  changed: number;
  readonly guesses: Notice[];
}

const MOST_DIFFERENCES_LISTED = 10_000;
const MOST_SKIPPED_TOPICS_LISTED = 5;

export class Tally {
  /** A pair of outputs counts as one, and so does each difference. */
  compared = 0;
  different = 0;
  readonly differences: Difference[] = [];
  readonly groups = new Map<string, DifferenceGroup>();
  readonly skipped = new Map<SkipReason, { count: number; readonly topics: Set<string> }>();

  skip(reason: SkipReason, topic: string): void {
    const entry = this.skipped.get(reason) ?? { count: 0, topics: new Set<string>() };
    this.skipped.set(reason, entry);
    entry.count++;
    if (entry.topics.size <= MOST_SKIPPED_TOPICS_LISTED) entry.topics.add(topic);
  }

  differ(difference: Difference): void {
    this.compared++;
    if (++this.different <= MOST_DIFFERENCES_LISTED) this.differences.push(difference);
    const { kind, topic, by, before, after, source } = difference;
    const levels = source.writers.find(({ definition }) => definition === by)?.pattern;
    const pattern = levels?.map((level) => level ?? "+").join("/") ?? topic;
    const key = `${keyOfDefinition(by)} ${kind} ${pattern}`;
    const group = this.groups.get(key) ?? {
      pattern,
      first: difference,
      hasOneTopic: true,
      more: 0,
      fewer: 0,
      changed: 0,
      guesses: [],
    };
    this.groups.set(key, group);
    group.hasOneTopic &&= topic === group.first.topic;
    if (difference.time < group.first.time) group.first = difference;
    group[before ? (after ? "changed" : "fewer") : "more"]++;
    for (const guess of guessesBehind(difference)) {
      if (!group.guesses.some(({ id }) => id === guess.id)) group.guesses.push(guess);
    }
  }
}

/** The guesses that were met on the way from the cause to this output. */
export function guessesBehind({ cause, source }: Difference): Notice[] {
  return (cause?.notices ?? []).filter(({ definition }) =>
    source.influences.definitions.has(keyOfDefinition(definition)),
  );
}
