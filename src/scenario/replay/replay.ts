// `lot replay`: runs a recording's inputs through a project, and compares the outputs with the recording or with
// another version. It holds only the last few seconds of the recording, opens no connection, and prints nothing.
import { LotError } from "../../base/errors.js";
import { counted, someOf } from "../../base/text.js";
import { matchesFilter } from "../../base/topic-filter.js";
import { keyOf } from "../../base/kinds.js";
import { keyOfDefinition } from "../../runtime/broker-state.js";
import { isErrorTopic } from "../../runtime/topics.js";
import type { Payload } from "../../runtime/values/value.js";
import type { Definition } from "../../syntax/tree/tree.js";
import { textOfData } from "../file/data.js";
import type { Setup } from "../file/scenario.js";
import { isRead } from "./analysis/writers.js";
import { RecordingComparison } from "./compare-recording.js";
import { compareVersions } from "./compare-versions.js";
import { readRecording, type RecordedMessage, type RecordingListener } from "./recording.js";
import { ReplayedVersion, type Output, type Stimulus, type Version } from "./replayed-version.js";
import { RETAINED_WITHIN_MS, withRetainedFirst } from "./retained-first.js";
import { Tally } from "./tally.js";

export interface ReplayOptions {
  /** Without it, the project is compared with the recording. */
  readonly before?: Version;
  readonly after: Version;
  /** Its `given` values and its stubs hold for both. */
  readonly setup: Setup;
  /** Filters for the topics to compare. Without any, all are. */
  readonly topics: readonly string[];
  readonly pythonLimitMs?: number;
}

const MAX_TIMERS_BETWEEN_LINES = 5_000_000;
const MOST_TOPICS_REMEMBERED = 50_000;

/** `name` is what errors call the recording. */
export async function replay(
  chunks: AsyncIterable<Buffer> | Iterable<Buffer>,
  name: string,
  options: ReplayOptions,
): Promise<Replay> {
  const run = new Replay(name, options);
  try {
    const listener = withRetainedFirst(run);
    run.cutLine = await readRecording(chunks, name, listener);
    listener.release();
    run.finish();
    return run;
  } finally {
    for (const version of run.versions) version.close();
  }
}

export class Replay implements RecordingListener {
  readonly name: string;
  readonly tally = new Tally();
  readonly before: ReplayedVersion | undefined;
  readonly after: ReplayedVersion;
  readonly versions: readonly ReplayedVersion[];
  readonly counts = { inputs: 0, unused: 0, outputs: 0, gaps: 0 };
  /** Some of the inputs' topics that no version reads. */
  readonly unusedTopics = new Set<string>();
  /** When the recording first gave a value to each topic that is read. */
  readonly knownSince = new Map<string, number>();
  /** Undefined if every topic of the project was recorded. */
  filters: readonly string[] | undefined;
  cutLine: number | undefined;
  firstTime: number | undefined;
  lastTime = 0;

  private readonly options: ReplayOptions;
  private readonly comparison: RecordingComparison | undefined;
  private readonly readTopics = new Map<string, boolean>();
  /** The values from before the start; undefined once the project runs. */
  private given: Map<string, Payload> | undefined = new Map();
  /** Since the start or the last gap: when that was, and the topics of the inputs and the retained messages. */
  private segment: { readonly time: number; readonly inputs: Set<string>; readonly early: Set<string> } | undefined;

  constructor(name: string, options: ReplayOptions) {
    const { before, after, setup, pythonLimitMs } = (this.options = options);
    this.name = name;
    // Two versions share one clock and one order of runs.
    const harmless = before ? (["clock", "order"] as const) : [];
    this.before = before && new ReplayedVersion(before, setup, harmless, pythonLimitMs);
    this.after = new ReplayedVersion(after, setup, harmless, pythonLimitMs);
    this.versions = this.before ? [this.before, this.after] : [this.after];
    this.comparison = before ? undefined : new RecordingComparison(this.after, this.tally);
  }

  onHeader(filters: readonly string[] | undefined): void {
    this.filters = filters;
  }

  onGap(): void {
    this.comparison?.flush(this.lastTime);
    this.segment = undefined;
  }

  onMessage(message: RecordedMessage): void {
    const { topic, time } = message;
    if (!this.segment && this.firstTime !== undefined) this.counts.gaps++;
    const segment = (this.segment ??= { time, inputs: new Set(), early: new Set() });
    this.firstTime ??= time;
    this.lastTime = time;
    const isEarly = this.given !== undefined || time - segment.time <= RETAINED_WITHIN_MS;
    const isGiven = isEarly && message.isRetained && !segment.early.has(topic);
    if (isEarly && segment.early.size < MOST_TOPICS_REMEMBERED) segment.early.add(topic);
    if (isGiven) {
      if (this.isRead(topic)) this.seed(topic, message.payload);
      return;
    }
    if (this.given) this.start(this.firstTime, this.given);
    this.comparison?.advanceTo(time);
    this.fireTimersUpTo(message);
    if (isErrorTopic(topic)) return;
    const source = this.after.sources.ofTopic(topic);
    if (source.isComputed || this.before?.sources.ofTopic(topic).isComputed) {
      this.counts.outputs++;
      if (this.isWanted(topic)) this.comparison?.takeRecorded(message, source);
      return;
    }
    this.counts.inputs++;
    if (!this.isRead(topic)) {
      this.counts.unused++;
      if (this.unusedTopics.size < MOST_TOPICS_REMEMBERED) this.unusedTopics.add(topic);
      return;
    }
    const isFirstOnTopic = segment.inputs.size < segment.inputs.add(topic).size;
    if (isFirstOnTopic && !this.knownSince.has(topic)) this.knownSince.set(topic, time);
    const stimulus: Stimulus = { time, input: message, isFirstOnTopic, started: [] };
    this.comparison?.takeInput(stimulus);
    this.compare(stimulus, this.before?.take(stimulus), this.after.take(stimulus));
  }

  finish(): void {
    this.comparison?.flush();
    const { inputs, unused, outputs } = this.counts;
    if (inputs > unused) return;
    const held = [
      unused > 0
        ? `${counted(unused, "message")} on topics that it does not read (${someOf([...this.unusedTopics], 3)})`
        : [],
      outputs > 0 ? `${counted(outputs, "message")} on topics that it computes itself` : [],
    ].flat();
    const rest = this.firstTime === undefined ? "no message at all" : "only retained values from before the start";
    throw new LotError(
      "input",
      `${this.name} holds no input for this project: it has ${held.join(", and ") || rest}.`,
      {
        hint: "Run `lot record` in the project's folder, while the plant is publishing.",
      },
    );
  }

  private seed(topic: string, payload: Payload): void {
    this.knownSince.set(topic, this.knownSince.get(topic) ?? 0);
    this.given?.set(topic, payload);
    for (const { runtime } of this.versions) runtime.seedTopic(topic, payload);
  }

  private start(time: number, given: Map<string, Payload>): void {
    for (const [topic, data] of Object.entries(this.options.setup.given ?? {})) this.seed(topic, textOfData(data));
    this.given = undefined;
    const ranks = new Map(this.after.project.entries.map((entry, index) => [keyOf(entry), index]));
    const rankOf = (definition: Definition): number => ranks.get(keyOfDefinition(definition)) ?? ranks.size;
    const stimulus: Stimulus = { time, isStart: true, started: [] };
    const [before, after] = [this.before?.start(stimulus, rankOf), this.after.start(stimulus, rankOf)];
    if (before) {
      this.compare(stimulus, before, after);
      return;
    }
    // The recorded broker started long ago, and what it retained is newer than what its `ON START` wrote.
    for (const { kind, topic } of after)
      if (kind === "message" && this.isWanted(topic)) this.tally.skip("start", topic);
    for (const [topic, payload] of given) this.seed(topic, payload);
  }

  private fireTimersUpTo({ time: until, line }: RecordedMessage): void {
    for (let fired = 0; ; fired++) {
      const time = Math.min(this.before?.runtime.nextDue() ?? Infinity, this.after.runtime.nextDue() ?? Infinity);
      if (time > until) return;
      if (fired === MAX_TIMERS_BETWEEN_LINES) {
        throw new LotError(
          "input",
          `${this.name}:${line}: timers fire more than ${counted(fired, "time")} in the pause before this line.`,
          {
            hint: "Cut the recording in two there.",
          },
        );
      }
      const stimulus: Stimulus = { time, started: [] };
      this.compare(stimulus, this.before?.take(stimulus), this.after.take(stimulus));
    }
  }

  private compare(stimulus: Stimulus, before: readonly Output[] | undefined, after: readonly Output[]): void {
    const wanted = (outputs: readonly Output[]): readonly Output[] =>
      this.options.topics.length === 0
        ? outputs
        : outputs.filter(({ kind, topic }) => kind === "message" && this.isWanted(topic));
    if (this.before && before) {
      compareVersions(
        { version: this.before, outputs: wanted(before) },
        { version: this.after, outputs: wanted(after) },
        stimulus,
        this.tally,
      );
      return;
    }
    for (const output of wanted(after)) {
      if (output.kind !== "message") continue;
      if (this.filters?.some((filter) => matchesFilter(filter, output.topic)) === false)
        this.tally.skip("not-recorded", output.topic);
      else this.comparison?.takeOutput(output, stimulus);
    }
  }

  private isWanted(topic: string): boolean {
    const { topics } = this.options;
    return topics.length === 0 || topics.some((filter) => matchesFilter(filter, topic));
  }

  private isRead(topic: string): boolean {
    let answer = this.readTopics.get(topic);
    if (answer === undefined) {
      if (this.readTopics.size >= MOST_TOPICS_REMEMBERED) this.readTopics.clear();
      answer = this.versions.some(({ project }) => isRead(project, topic.split("/")));
      this.readTopics.set(topic, answer);
    }
    return answer;
  }
}
