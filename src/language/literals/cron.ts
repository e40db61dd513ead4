import { Cron } from "croner";
import { errorMessage } from "../../base/errors.js";
import type { NextDue } from "./schedule.js";

/** Reads the schedule of `ON CRON`. A string says why it is not one. */
export function parseCron(pattern: string, timezone: string | undefined): NextDue | string {
  const fields = pattern.trim().split(/\s+/);
  if (fields.length !== 5) return "A cron schedule has five fields.";
  // As in Vixie cron, the two day fields combine with OR unless one starts with `*`.
  const legacyMode = !fields[2]?.startsWith("*") && !fields[4]?.startsWith("*");
  try {
    const job = new Cron(pattern, { legacyMode, ...(timezone === undefined ? { utcOffset: 0 } : { timezone }) });
    const nextDue: NextDue = (ms) => job.nextRun(new Date(ms))?.getTime();
    // An unknown time zone shows only when it is used.
    nextDue(0);
    return nextDue;
  } catch (error) {
    return `This cron schedule is not valid: ${errorMessage(error)}`;
  }
}
