import type { Definition } from "../syntax/tree/tree.js";
import { perform, type RunBody } from "./dispatch.js";
import { Run } from "./run.js";
import type { Schedule } from "./schedules.js";
import type { Delivery } from "./topics.js";
import type { BrokerState } from "./broker-state.js";

/** The subscriptions and timers of one definition, which all end when it is removed. */
export class Attachment {
  /** A run in which to read settings and raise errors while the subscriptions are set up. */
  readonly run: Run;
  private readonly broker: BrokerState;
  private readonly definition: Definition;
  private readonly rank: number;
  private readonly disposers = new Set<() => void>();

  constructor(broker: BrokerState, definition: Definition, rank: number) {
    this.broker = broker;
    this.definition = definition;
    this.rank = rank;
    this.run = new Run(broker, definition);
  }

  /** Runs `body` for each message that matches `filter` and that `accepts`, if given, lets through. */
  onMessage(filter: string, body: RunBody, accepts?: (message: Delivery, matches: readonly string[]) => boolean): void {
    const receive = (message: Delivery, matches: readonly string[]): void => {
      if (!accepts || accepts(message, matches)) perform(this.broker, this.definition, body, message, matches);
    };
    this.disposers.add(this.broker.topics.subscribe({ filter, rank: this.rank, receive }));
  }

  onSchedule({ label, nextDue }: Schedule, body: RunBody): void {
    const fire = (): void => void perform(this.broker, this.definition, body, label);
    this.disposers.add(this.broker.timers.start({ rank: this.rank, nextDue, fire }, this.broker.host.now()));
  }

  /** Runs `body` once for `message`, after a delay. Returns a function that cancels it. */
  later(delayMs: number, body: RunBody, message: Delivery, matches: readonly string[]): () => void {
    const now = this.broker.host.now();
    const fire = (): void => {
      this.disposers.delete(stop);
      perform(this.broker, this.definition, body, message, matches);
    };
    const stop = this.broker.timers.start(
      { rank: this.rank, nextDue: (ms) => (ms === now ? now + delayMs : undefined), fire },
      now,
    );
    this.disposers.add(stop);
    return () => {
      if (this.disposers.delete(stop)) stop();
    };
  }

  dispose(): void {
    for (const dispose of this.disposers) dispose();
    this.disposers.clear();
  }
}
