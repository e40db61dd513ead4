// The schedule of each kind of timer. One that is not valid is a run-time error.
import { renderDuration } from "../base/duration.js";
import { parseCron } from "../language/literals/cron.js";
import { intervalMs, parseTimedTrigger, type NextDue } from "../language/literals/schedule.js";
import type { Interval, Trigger } from "../syntax/tree/tree.js";
import type { Run } from "./run.js";

export interface Schedule {
  /** For a trace: `every 10s`. */
  readonly label: string;
  readonly nextDue: NextDue;
}

/** Undefined for a trigger that is no timer. */
export function scheduleOf(trigger: Trigger, run: Run): Schedule | undefined {
  switch (trigger.kind) {
    case "every":
      return intervalSchedule(trigger.interval, run);
    case "cron": {
      const nextDue = parseCron(trigger.schedule.text, trigger.timezone?.text);
      return typeof nextDue === "string" ? run.fail(nextDue) : { label: `cron ${trigger.schedule.text}`, nextDue };
    }
    case "weekly":
    case "timestamp": {
      const { text } = trigger.time;
      return { label: `at ${text}`, nextDue: parseTimedTrigger(trigger) ?? run.fail(`\`${text}\` is not a time.`) };
    }
    default:
      return undefined;
  }
}

export function intervalSchedule(interval: Interval, run: Run): Schedule {
  const period = intervalLengthMs(interval, run);
  return { label: `every ${renderDuration(period)}`, nextDue: (ms) => ms + period };
}

export function intervalLengthMs(interval: Interval, run: Run): number {
  const ms = intervalMs(interval) ?? run.fail(`\`${interval.unit.text}\` is not a unit of time.`);
  return ms >= 1 ? Math.round(ms) : run.fail("An interval must be at least 1 millisecond.");
}
