// What happens from one stimulus of a test to the next.
import type { Failure, Message, Place, Request } from "../runtime/host.js";
import type { Happening } from "../sandbox/happening.js";
import type { Definition, Spanned } from "../syntax/tree.js";
import type { Watcher } from "./expectations.js";

const MOST_KEPT = 30;

export class Stretch {
  /** The first few things that happened, and how many there were in all. */
  readonly happenings: Happening[] = [];
  happeningCount = 0;
  /** Each line that ran, once, in order. */
  readonly ran = new Map<Spanned, Place>();
  /** The first failure that no step expects. */
  failure: Failure | undefined;

  private readonly watchers: readonly Watcher[];

  constructor(watchers: readonly Watcher[]) {
    this.watchers = watchers;
  }

  note(happening: Happening): void {
    if (++this.happeningCount <= MOST_KEPT) this.happenings.push(happening);
  }

  onPublish(message: Message): void {
    const { topic, payload, retain } = message;
    if (!topic.startsWith("$SYS/Coreflux/Actions/")) this.note({ kind: "out", topic, payload, retain });
    for (const watcher of this.watchers) watcher.onMessage?.(message);
  }

  onRequest(request: Request): void {
    this.note({ kind: "request", request });
    for (const watcher of this.watchers) watcher.onRequest?.(request);
  }

  onFailure(failure: Failure): void {
    const verdicts = this.watchers.map((watcher) => watcher.onFailure?.(failure));
    if (!verdicts.includes(true)) this.failure ??= failure;
  }

  onStep(definition: Definition, node: Spanned): void {
    if (!this.ran.has(node)) this.ran.set(node, { definition, span: node.span });
  }
}
