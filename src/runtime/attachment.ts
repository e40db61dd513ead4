import type { Definition } from "../syntax/tree/tree.js";
import { perform, type RunBody } from "./dispatch.js";
import { Run } from "./run.js";
import type { Schedule } from "./schedules.js";
import type { Delivery } from "./topics.js";
import type { World } from "./world.js";

/** The listeners and timers of one definition, which all end with it. */
export class Attachment {
  /** For reading settings and raising errors while they are set up. */
  readonly run: Run;
  private readonly world: World;
  private readonly definition: Definition;
  private readonly rank: number;
  private readonly endings = new Set<() => void>();

  constructor(world: World, definition: Definition, rank: number) {
    this.world = world;
    this.definition = definition;
    this.rank = rank;
    this.run = new Run(world, definition);
  }

  /** Runs `body` for each message that matches `filter` and that `accepts`, if given, lets through. */
  onMessage(filter: string, body: RunBody, accepts?: (message: Delivery, matches: readonly string[]) => boolean): void {
    const hear = (message: Delivery, matches: readonly string[]): void => {
      if (!accepts || accepts(message, matches)) perform(this.world, this.definition, body, message, matches);
    };
    this.endings.add(this.world.topics.listen({ filter, rank: this.rank, hear }));
  }

  onSchedule({ label, after }: Schedule, body: RunBody): void {
    const fire = (): void => void perform(this.world, this.definition, body, label);
    this.endings.add(this.world.timers.start({ rank: this.rank, after, fire }, this.world.host.now()));
  }

  /** Runs `body` once for `message`, after a delay. Returns a function that calls that off. */
  later(delayMs: number, body: RunBody, message: Delivery, matches: readonly string[]): () => void {
    const now = this.world.host.now();
    const fire = (): void => {
      this.endings.delete(stop);
      perform(this.world, this.definition, body, message, matches);
    };
    const stop = this.world.timers.start(
      { rank: this.rank, after: (ms) => (ms === now ? now + delayMs : undefined), fire },
      now,
    );
    this.endings.add(stop);
    return () => {
      if (this.endings.delete(stop)) stop();
    };
  }

  end(): void {
    for (const ending of this.endings) ending();
    this.endings.clear();
  }
}
