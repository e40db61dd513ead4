import { closestWord } from "../../src/base/near-miss.js";
import { parseCron } from "../../src/language/literals/cron.js";
import { intervalMs, parseTimedTrigger, TIME_UNITS } from "../../src/language/literals/schedule.js";
import type { Interval, Trigger } from "../../src/syntax/tree/tree.js";
import { blocksUnder } from "../../src/syntax/tree/walk.js";
import { defineRule, type Finding } from "../define-rule.js";
import { heartbeat } from "../examples.js";
import { triggersOf } from "../queries/actions/triggers.js";
import { ofKind } from "../queries/nodes.js";

export default defineRule({
  id: "invalid-schedule",
  severity: "error",
  summary: "A timer has an interval of 0, an unknown unit, a time that does not exist, or a bad cron schedule.",
  why: "The broker accepts the deploy, and fails only when it comes to schedule the timer.",
  examples: { bad: heartbeat({ every: "15 MINS" }), good: heartbeat({ every: "15 MINUTES" }) },
  check({ definitions, report }) {
    for (const action of ofKind(definitions, "action")) triggersOf(action).flatMap(triggerFaults).forEach(report);
    for (const route of ofKind(definitions, "route")) {
      for (const { settings } of blocksUnder(route.blocks)) {
        for (const { value } of settings) if (value.kind === "interval") intervalFaults(value).forEach(report);
      }
    }
  },
});

function triggerFaults(trigger: Trigger): Finding[] {
  if (trigger.kind === "every") return intervalFaults(trigger.interval);
  if (trigger.kind === "cron") return cronFaults(trigger);
  if (trigger.kind !== "weekly" && trigger.kind !== "timestamp") return [];
  const { span, raw } = trigger.time;
  const mayHaveDate = trigger.kind === "timestamp";
  if (parseTimedTrigger(trigger)) return [];
  const withDate = mayHaveDate ? ', alone or after a date: `"31-01-2027 06:30:00"`' : "";
  return [
    {
      span,
      message: `\`${raw}\` is not a time ${mayHaveDate ? "that the broker reads" : "of day"}.`,
      help: `Write a time from \`"00:00"\` to \`"23:59:59"\`${withDate}.`,
    },
  ];
}

function cronFaults({ schedule, timezone }: Trigger & { kind: "cron" }): Finding[] {
  const fault = parseCron(schedule.text, timezone?.text);
  if (typeof fault !== "string") return [];
  if (timezone && typeof parseCron(schedule.text, undefined) !== "string") {
    const help = 'Write an IANA name, such as `"Europe/Lisbon"`.';
    return [{ span: timezone.span, severity: "warning", message: `\`${timezone.raw}\` is not a time zone.`, help }];
  }
  return [
    {
      span: schedule.span,
      // Only the number of fields is documented. The broker's reader may take a field that ours does not.
      severity: schedule.text.trim().split(/\s+/).length === 5 ? "warning" : undefined,
      message: fault,
      help: 'Write minute, hour, day, month and weekday, with no seconds and no year: `"30 6 * * 1-5"`.',
    },
  ];
}

const SHORT_UNITS: readonly (readonly [RegExp, string])[] = [
  [/^(?:MSECS?|MILLIS?)$/, "MILLISECONDS"],
  [/^(?:S|SECS?)$/, "SECONDS"],
  [/^MINS?$/, "MINUTES"],
  [/^(?:H|HRS?)$/, "HOURS"],
  [/^D$/, "DAYS"],
];

function intervalFaults(interval: Interval): Finding[] {
  const { amount, unit } = interval;
  if (intervalMs(interval) === undefined) {
    const meant =
      SHORT_UNITS.find(([pattern]) => pattern.test(unit.text.toUpperCase()))?.[1] ?? closestWord(unit.text, TIME_UNITS);
    const help = meant
      ? `Write \`${meant}\`.`
      : "Write MILLISECONDS, SECONDS, MINUTES, HOURS, DAYS, WEEKS, MONTHS or YEARS.";
    return [{ span: unit.span, message: `\`${unit.text}\` is not a unit of time.`, help }];
  }
  if (amount.value > 0) return [];
  return [
    {
      span: amount.span,
      message: `A timer cannot run every ${amount.value} ${unit.text}.`,
      help: "Write a number above 0.",
    },
  ];
}
