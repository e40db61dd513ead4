// The schedule of each kind of timer. One that is not valid is a run-time error.
import { renderDuration } from "../base/duration.js";
import { parseCron } from "../language/literals/cron.js";
import { intervalMs, parseTimedTrigger, type NextDue } from "../language/literals/schedule.js";
import type { Interval, Trigger } from "../syntax/tree/tree.js";
import type { Run } from "./run.js";

export interface Schedule {
  /** For a trace: `every 10s`. */
  readonly label: string;
  readonly after: NextDue;
}

/** Undefined for a trigger that is no timer. */
export function scheduleOf(trigger: Trigger, run: Run): Schedule | undefined {
  switch (trigger.kind) {
    case "every":
      return every(trigger.interval, run);
    case "cron": {
      const after = parseCron(trigger.schedule.text, trigger.timezone?.text);
      return typeof after === "string" ? run.fail(after) : { label: `cron ${trigger.schedule.text}`, after };
    }
    case "weekly":
    case "timestamp": {
      const { text } = trigger.time;
      return { label: `at ${text}`, after: parseTimedTrigger(trigger) ?? run.fail(`\`${text}\` is not a time.`) };
    }
    default:
      return undefined;
  }
}

export function every(interval: Interval, run: Run): Schedule {
  const period = lengthOf(interval, run);
  return { label: `every ${renderDuration(period)}`, after: (ms) => ms + period };
}

export function lengthOf(interval: Interval, run: Run): number {
  const ms = intervalMs(interval) ?? run.fail(`\`${interval.unit.text}\` is not a unit of time.`);
  return ms >= 1 ? Math.round(ms) : run.fail("An interval must be at least 1 millisecond.");
}
