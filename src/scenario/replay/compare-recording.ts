// Compares what the project publishes with what was recorded. A recording does not say which input a message answers,
// so each message waits for its counterpart on the same topic, in any order.
import { maskSecrets } from "../../base/secrets.js";
import { isLiteral, mayMatch } from "../../project/topics/pattern.js";
import type { TopicUse } from "../../project/topics/topic-use.js";
import { comparablePart, type OutputSource } from "./analysis/output-source.js";
import type { RecordedMessage } from "./recording.js";
import { textOfPayload, type Output, type ReplayedVersion, type Stimulus } from "./replayed-version.js";
import type { SkipReason, Tally } from "./tally.js";

/** How long a broker may take to answer at most, and as a rule. */
const LONGEST_DELAY_MS = 5000;
const USUAL_DELAY_MS = 250;
/** A message this soon after an input is taken to answer it. A broker may also deliver the answer this much earlier. */
const PROMPT_MS = 50;
const MOST_WAITING = 20_000;
/** How far back a search goes, in messages. */
const LOOK_BACK = 32;
const MOST_RECENT_INPUTS = 512;

/** A message that has no counterpart yet. */
interface Waiting {
  readonly topic: string;
  readonly time: number;
  /** What its counterpart must have too; undefined if any will do. */
  readonly key: string | undefined;
  readonly source: OutputSource;
  /** The reason to skip it, and not count a difference, if no counterpart comes. */
  readonly excuse: SkipReason | undefined;
  cause: Stimulus | undefined;
  /** Exactly one of `output` and `recorded` is set. */
  output?: Output;
  readonly recorded?: RecordedMessage;
  isDone?: boolean;
}

interface TopicState {
  /** The project's messages by their key, and the recorded ones, each the oldest first. */
  readonly ours: Map<string | undefined, Waiting[]>;
  readonly recorded: Waiting[];
}

export class RecordingComparison {
  private readonly version: ReplayedVersion;
  private readonly tally: Tally;
  private readonly topics = new Map<string, TopicState>();
  private readonly queue: Waiting[] = [];
  private inputs: Stimulus[] = [];
  /** Of the messages that are never compared, how many more the project has than the recording. A pair counts once. */
  private readonly surplus = new Map<OutputSource, number>();
  private resumedAt: number | undefined;
  private hadGap = false;

  constructor(version: ReplayedVersion, tally: Tally) {
    this.version = version;
    this.tally = tally;
  }

  /** Moves on to a line of the recording, and settles what has waited long enough. */
  advanceTo(time: number): void {
    this.resumedAt ??= time;
    for (let head = this.queue[0]; head; head = this.queue[0]) {
      if (!head.isDone && time - head.time <= LONGEST_DELAY_MS && this.queue.length <= MOST_WAITING) return;
      this.queue.shift();
      this.settle(head);
    }
  }

  /** Settles everything. Before a gap, the answer to one of the last inputs may be among what was lost. */
  flush(gapAt?: number): void {
    for (const waiting of this.queue.splice(0)) {
      this.settle(waiting, gapAt !== undefined && gapAt - waiting.time <= USUAL_DELAY_MS ? "gap" : undefined);
    }
    [this.inputs, this.resumedAt, this.hadGap] = [[], undefined, true];
  }

  takeInput(stimulus: Stimulus): void {
    for (let index = this.inputs.length - 1; index >= this.inputs.length - LOOK_BACK && stimulus.input; index--) {
      const earlier = this.inputs[index];
      if (!earlier || stimulus.time - earlier.time > PROMPT_MS) break;
      (earlier.following ??= []).push(stimulus.input);
    }
    if (this.inputs.push(stimulus) > 2 * MOST_RECENT_INPUTS) this.inputs = this.inputs.slice(MOST_RECENT_INPUTS);
  }

  takeOutput(output: Output, cause: Stimulus): void {
    const { topic } = output;
    const source = this.version.sourceOf(output);
    const uncertainty = source.uncertainPresence(output.by);
    if (uncertainty) {
      this.skipOnce(uncertainty, topic, source, 1);
      return;
    }
    const [key, state] = [keyOf(output.payload, source), this.stateOf(topic)];
    const early = state.recorded
      .slice(-LOOK_BACK)
      .find((each) => !each.isDone && each.key === key && cause.time - each.time <= PROMPT_MS);
    if (early) {
      this.countPair(early);
      return;
    }
    const waiting = { topic, time: cause.time, key, source, excuse: this.excuseOf(source, cause), cause, output };
    const equals = state.ours.get(key);
    if (equals) equals.push(waiting);
    else state.ours.set(key, [waiting]);
    this.queue.push(waiting);
  }

  takeRecorded(recorded: RecordedMessage, source: OutputSource): void {
    const { topic, time } = recorded;
    const [key, state] = [keyOf(textOfPayload(recorded.payload), source), this.stateOf(topic)];
    const equals = state.ours.get(key);
    const newest = equals?.at(-1);
    const isRecent = newest !== undefined && time - newest.time <= USUAL_DELAY_MS;
    const cause = isRecent ? undefined : this.likelyCauseOf(recorded, source);
    if (equals && newest && mayAnswer(newest, time, cause)) {
      this.countPair(takeCounterpart(equals, time));
      if (equals.length === 0) state.ours.delete(key);
      return;
    }
    const hasLostItsInput = !cause && time - (this.resumedAt ?? time) <= USUAL_DELAY_MS;
    const excuse = hasLostItsInput ? "start" : this.excuseOf(source, cause);
    const waiting = { topic, time, key, source, excuse, cause, recorded };
    state.recorded.push(waiting);
    this.queue.push(waiting);
  }

  private stateOf(topic: string): TopicState {
    let state = this.topics.get(topic);
    if (!state) this.topics.set(topic, (state = { ours: new Map(), recorded: [] }));
    return state;
  }

  private countPair(waiting: Waiting): void {
    waiting.isDone = true;
    const uncertainty = waiting.key === undefined ? waiting.source.uncertainValue() : undefined;
    if (uncertainty) this.tally.skip(uncertainty, waiting.topic);
    else this.tally.compared++;
  }

  private skipOnce(reason: SkipReason, topic: string, source: OutputSource, side: 1 | -1): void {
    const surplus = this.surplus.get(source) ?? 0;
    if (surplus * side >= 0) this.tally.skip(reason, topic);
    this.surplus.set(source, surplus + side);
  }

  /** Ends the wait of the oldest message. If it has no equal, it is a difference, with a counterpart or alone. */
  private settle(waiting: Waiting, lastExcuse?: SkipReason): void {
    const { topic, key, source, output } = waiting;
    const { ours, recorded } = this.stateOf(topic);
    if (!waiting.isDone && output && ours.get(key)?.shift() && ours.get(key)?.length === 0) ours.delete(key);
    while (recorded[0]?.isDone) recorded.shift();
    const [next] = recorded;
    if (ours.size === 0 && (next === undefined || (next === waiting && recorded.length === 1)))
      this.topics.delete(topic);
    if (waiting.isDone) return;

    const theirs = !output ? waiting : next && mayAnswer(waiting, next.time, next.cause) ? next : undefined;
    waiting.isDone = true;
    if (theirs) theirs.isDone = true;
    const cause = waiting.cause;
    const uncertainty = output ? undefined : source.uncertainPresence();
    const excuse = waiting.excuse ?? (theirs?.recorded ? this.raceIn(source, cause, theirs.recorded) : lastExcuse);
    const by = output?.by ?? writerFor(source, cause);
    if (uncertainty) this.skipOnce(uncertainty, topic, source, -1);
    else if (excuse || !by) this.tally.skip(excuse ?? "outside", topic);
    else {
      const before = theirs?.recorded && { payload: textOfPayload(theirs.recorded.payload), details: "" };
      const after = output && { payload: output.payload, details: "" };
      const time = output && cause ? cause.time : waiting.time;
      this.tally.differ({ kind: "message", topic, time, before, after, by, cause, source });
    }
  }

  private excuseOf(
    { influences: { counters, triggers } }: OutputSource,
    cause: Stimulus | undefined,
  ): SkipReason | undefined {
    // Whether the first message on a topic is a change depends on one that was not recorded.
    if (cause?.isFirstOnTopic && [...triggers].some((use) => needsChange(use) && fits(cause, use))) return "start";
    if (counters.size === 0) return undefined;
    if (this.hadGap) return "gap";
    return [...counters].some((counter) => this.version.overlapped.has(counter)) ? "order" : undefined;
  }

  /** A broker's run reads a topic a moment after its trigger, and may see a message that came in between. */
  private raceIn(
    { influences: { reads } }: OutputSource,
    cause: Stimulus | undefined,
    answer: RecordedMessage,
  ): SkipReason | undefined {
    const isRead = (input: RecordedMessage): boolean =>
      input.line < answer.line &&
      input.topic !== cause?.input?.topic &&
      [...reads].some(({ pattern, field }) => !field?.isTrigger && mayMatch(input.topic.split("/"), pattern));
    return cause?.following?.some(isRead) ? "order" : undefined;
  }

  /** The latest input that can lead to this topic, and of those rather one that names the same machine or line. */
  private likelyCauseOf({ topic, time }: RecordedMessage, { writers, influences }: OutputSource): Stimulus | undefined {
    const names = topic.split("/").filter((_, index) => writers.some(({ pattern }) => !isLiteral(pattern[index])));
    const triggers = [...influences.triggers];
    let [latest, tried]: [Stimulus | undefined, number] = [undefined, 0];
    for (let index = this.inputs.length - 1; index >= 0 && tried < LOOK_BACK; index--) {
      const stimulus = this.inputs[index];
      if (!stimulus || time - stimulus.time > LONGEST_DELAY_MS) break;
      if (!triggers.some((use) => fits(stimulus, use))) continue;
      if (names.every((name) => stimulus.input?.topic.includes(name))) return stimulus;
      latest ??= stimulus;
      tried++;
    }
    return latest;
  }
}

/** Credentials are masked on both sides, since `lot record` masks them. */
function keyOf(payload: string, source: OutputSource): string | undefined {
  const part = comparablePart(payload, [source]);
  return part && maskSecrets(part);
}

/** A recorded message that promptly follows its own input does not answer a much earlier one. */
function mayAnswer(ours: Waiting, time: number, cause: Stimulus | undefined): boolean {
  if (time - ours.time > LONGEST_DELAY_MS) return false;
  return time - ours.time <= USUAL_DELAY_MS || !cause || cause.time <= ours.time || time - cause.time > PROMPT_MS;
}

/**
 * Of several equal messages, the oldest recent one stops waiting, so that a broker which lags leaves none behind. But
 * the newest one's cause counts as answered: if one of them is never answered, it is most likely an earlier one.
 */
function takeCounterpart(equals: Waiting[], time: number): Waiting {
  const index = equals.length > LOOK_BACK ? 0 : equals.findIndex((each) => time - each.time <= USUAL_DELAY_MS);
  for (let at = equals.length - 1; index !== -1 && at > index && equals.length <= LOOK_BACK; at--) {
    Object.assign(equals[at] ?? {}, { cause: equals[at - 1]?.cause, output: equals[at - 1]?.output });
  }
  const [taken] = equals.splice(index, 1);
  if (!taken) throw new Error("There is no message to take.");
  return taken;
}

function writerFor({ writers }: OutputSource, cause: Stimulus | undefined): Output["by"] | undefined {
  const hasRun = ({ definition }: (typeof writers)[number]): boolean => cause?.started.includes(definition) ?? false;
  return (writers.find(hasRun) ?? writers[0])?.definition;
}

function needsChange({ via, trigger }: TopicUse): boolean {
  return via === "on-change" || (trigger?.kind === "topic" && trigger.edge !== undefined);
}

function fits({ input }: Stimulus, { pattern }: TopicUse): boolean {
  return input !== undefined && mayMatch(input.topic.split("/"), pattern);
}
