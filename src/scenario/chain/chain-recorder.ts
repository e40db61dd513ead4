// Records a phase as a tree: each message with the runs that it starts, and each run with what it does.
import { LotError } from "../../base/errors.js";
import { counted } from "../../base/text.js";
import type { CodeLocation, PublishedMessage, RunFailure, TopicMessage } from "../../runtime/host.js";
import { isErrorTopic } from "../../runtime/topics.js";
import type { TraceEvent } from "../../runtime/trace.js";
import type { Definition, Spanned } from "../../syntax/tree/tree.js";
import { PhaseRecorder } from "../run/phase-recorder.js";

export interface ChainStep {
  readonly traceEvent: TraceEvent;
  readonly time: number;
  /** The line of LoT behind it. */
  readonly place?: CodeLocation;
  readonly failure?: RunFailure;
  readonly next: ChainStep[];
  /** Of a run, the last line that it reached. */
  lastLine?: CodeLocation;
}

const MAX_STEPS = 200_000;

export class ChainRecorder extends PhaseRecorder {
  readonly roots: ChainStep[] = [];
  /** Every step, in the order in which it happened. */
  readonly steps: ChainStep[] = [];

  private readonly stepOfMessage = new WeakMap<TopicMessage, ChainStep>();
  private input: ChainStep | undefined;
  private run: ChainStep | undefined;

  override onRun(definition: Definition, cause: TopicMessage | string): void {
    const isMessage = typeof cause !== "string";
    const text = `${definition.kind} ${definition.name.text}${isMessage ? "" : ` (${cause})`}`;
    const parent = isMessage ? (this.stepOfMessage.get(cause) ?? this.input) : undefined;
    this.run = this.add(parent, { kind: "run", text }, { definition, span: definition.header });
  }

  override onStep(definition: Definition, { span }: Spanned): void {
    if (this.run) this.run.lastLine = { definition, span };
  }

  override onPublish(message: PublishedMessage): void {
    const { topic, payload, retain, from, span } = message;
    if (isErrorTopic(topic)) return;
    const place = from && span && { definition: from, span };
    this.stepOfMessage.set(message, this.add(this.run, { kind: "out", topic, payload, retain }, place));
  }

  override onFailure(failure: RunFailure): void {
    this.add(this.run, { kind: "error", text: failure.message }, failure, failure);
  }

  override note(traceEvent: TraceEvent): void {
    if (traceEvent.kind === "in") this.input = this.add(undefined, traceEvent);
    else this.add(this.run ?? this.input, traceEvent, this.run?.lastLine);
  }

  private add(
    parent: ChainStep | undefined,
    traceEvent: TraceEvent,
    place?: CodeLocation,
    failure?: RunFailure,
  ): ChainStep {
    const step = { traceEvent, time: this.now(), place, failure, next: [] };
    if (this.steps.push(step) > MAX_STEPS) {
      throw new LotError("usage", `More than ${counted(MAX_STEPS, "step")} happened, which is too many to show.`, {
        hint: "Advance by less, or count the messages in a scenario with `lot test`.",
      });
    }
    (parent?.next ?? this.roots).push(step);
    return step;
  }
}
