import type { NextDue } from "../language/literals/schedule.js";

interface Timer {
  /** Of two that are due at once, the lower rank fires first. */
  readonly rank: number;
  readonly nextDue: NextDue;
  readonly fire: () => void;
}

/** The timers that wait. It has no clock: its owner asks what is due. */
export class Timers {
  /** Sorted so that the timer that is due next comes last. */
  private waiting: { readonly due: number; readonly timer: Timer }[] = [];

  /** Returns a function that stops the timer. */
  start(timer: Timer, now: number): () => void {
    this.insert(timer, timer.nextDue(now));
    return () => (this.waiting = this.waiting.filter((each) => each.timer !== timer));
  }

  nextDue(): number | undefined {
    return this.waiting.at(-1)?.due;
  }

  /** Fires the next timer. Turns that it missed before `now`, as while a laptop slept, are not made up. */
  fireNext(now: number): void {
    const next = this.waiting.pop();
    if (!next) return;
    const { due, timer } = next;
    const again = timer.nextDue(due);
    this.insert(timer, again !== undefined && again < now ? timer.nextDue(now) : again);
    timer.fire();
  }

  private insert(timer: Timer, due: number | undefined): void {
    if (due === undefined) return;
    let [low, high] = [0, this.waiting.length];
    while (low < high) {
      const middle = (low + high) >> 1;
      const other = this.waiting[middle];
      if (other && (other.due - due || other.timer.rank - timer.rank) > 0) low = middle + 1;
      else high = middle;
    }
    this.waiting.splice(low, 0, { due, timer });
  }
}
