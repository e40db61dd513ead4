// Records one phase of a test, from one stimulus to the next, and passes its events to the expectations.
import { counted } from "../../base/text.js";
import type { RunFailure, PublishedMessage, TopicMessage, CodeLocation, OutboundRequest } from "../../runtime/host.js";
import { isErrorTopic } from "../../runtime/topics.js";
import type { TraceEvent } from "../../runtime/trace.js";
import type { Definition, Spanned } from "../../syntax/tree/tree.js";
import type { Watcher } from "./expectations.js";

const KEPT_AT_EACH_END = 15;

interface Timed {
  readonly traceEvent: TraceEvent;
  readonly time: number;
}

export class PhaseRecorder {
  /** Each line that ran, once, in order. */
  readonly ran = new Map<Spanned, CodeLocation>();
  /** The first failure that no step expects. */
  failure: RunFailure | undefined;

  private readonly watchers: readonly Watcher[];
  protected readonly now: () => number;
  /** The first few events, and a ring buffer of the last few. */
  private readonly first: Timed[] = [];
  private readonly last: Timed[] = [];
  private later = 0;

  constructor(watchers: readonly Watcher[], now: () => number) {
    this.watchers = watchers;
    this.now = now;
  }

  note(traceEvent: TraceEvent): void {
    const timed = { traceEvent, time: this.now() };
    if (this.first.length < KEPT_AT_EACH_END) this.first.push(timed);
    else this.last[this.later++ % KEPT_AT_EACH_END] = timed;
  }

  /** One line for each event. The middle of a long phase is left out. */
  trace(render: (traceEvent: TraceEvent, time: number) => string): string[] {
    const lines = (part: readonly Timed[]): string[] => part.map(({ traceEvent, time }) => render(traceEvent, time));
    const [skipped, oldest] = [this.later - this.last.length, this.later % KEPT_AT_EACH_END];
    return [
      ...lines(this.first),
      ...(skipped > 0 ? [`… ${counted(skipped, "more", "more")} …`] : []),
      ...lines([...this.last.slice(oldest), ...this.last.slice(0, oldest)]),
    ];
  }

  /** A test's report has no line for the start of a run. */
  onRun?(definition: Definition, cause: TopicMessage | string): void;

  onPublish(message: PublishedMessage): void {
    const { topic, payload, retain } = message;
    if (!isErrorTopic(topic)) this.note({ kind: "out", topic, payload, retain });
    for (const watcher of this.watchers) watcher.onMessage?.(message);
  }

  onRequest(request: OutboundRequest): void {
    this.note({ kind: "request", request });
    for (const watcher of this.watchers) watcher.onRequest?.(request);
  }

  onFailure(failure: RunFailure): void {
    const verdicts = this.watchers.map((watcher) => watcher.onFailure?.(failure));
    if (!verdicts.includes(true)) this.failure ??= failure;
  }

  onStep(definition: Definition, node: Spanned): void {
    if (!this.ran.has(node)) this.ran.set(node, { definition, span: node.span });
  }
}
