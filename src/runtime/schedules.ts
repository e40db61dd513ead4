// When each kind of timer is due. Times of day are in UTC.
import { Cron } from "croner";
import { renderDuration } from "../base/duration.js";
import { errorMessage } from "../base/errors.js";
import { DAYS, intervalMs, parseDateAndTime, parseTimeOfDay } from "../syntax/schedule.js";
import type { Interval, Trigger } from "../syntax/tree/tree.js";
import type { Run } from "./run.js";
import type { Timer } from "./timers.js";

export interface Schedule {
  /** For a trace: `every 10s`. */
  readonly label: string;
  readonly after: Timer["after"];
}

const DAY_MS = 86_400_000;

/** Undefined for a trigger that is no timer. */
export function scheduleOf(trigger: Trigger, run: Run): Schedule | undefined {
  if (trigger.kind === "every") return every(trigger.interval, run);
  if (trigger.kind === "cron") return cron(trigger.schedule.text, trigger.timezone?.text, run);
  if (trigger.kind !== "weekly" && trigger.kind !== "timestamp") return undefined;
  const { text } = trigger.time;
  const label = `at ${text}`;
  const once = trigger.kind === "timestamp" ? parseDateAndTime(text) : undefined;
  if (once !== undefined) return { label, after: (ms) => (ms < once ? once : undefined) };
  const sinceMidnight = parseTimeOfDay(text) ?? run.fail(`\`${text}\` is not a time.`);
  const days = DAYS.get(trigger.kind === "weekly" ? trigger.day.text : "DAY") ?? run.fail("This is not a day.");
  return {
    label,
    after(ms) {
      let due = Math.floor(ms / DAY_MS) * DAY_MS + sinceMidnight;
      while (due <= ms || !days.includes(new Date(due).getUTCDay())) due += DAY_MS;
      return due;
    },
  };
}

export function every(interval: Interval, run: Run): Schedule {
  const period = lengthOf(interval, run);
  return { label: `every ${renderDuration(period)}`, after: (ms) => ms + period };
}

export function lengthOf(interval: Interval, run: Run): number {
  const ms = intervalMs(interval) ?? run.fail(`\`${interval.unit.text}\` is not a unit of time.`);
  return ms >= 1 ? Math.round(ms) : run.fail("An interval must be at least 1 millisecond.");
}

function cron(pattern: string, timezone: string | undefined, run: Run): Schedule {
  const fields = pattern.trim().split(/\s+/);
  if (fields.length !== 5) run.fail("A cron schedule has five fields.");
  // As in Vixie cron, the two day fields combine with OR unless one starts with `*`.
  const legacyMode = !fields[2]?.startsWith("*") && !fields[4]?.startsWith("*");
  try {
    const job = new Cron(pattern, { legacyMode, ...(timezone === undefined ? { utcOffset: 0 } : { timezone }) });
    const after = (ms: number): number | undefined => job.nextRun(new Date(ms))?.getTime();
    after(run.world.host.now());
    return { label: `cron ${pattern}`, after };
  } catch (error) {
    return run.fail(`This cron schedule is not valid: ${errorMessage(error)}`);
  }
}
