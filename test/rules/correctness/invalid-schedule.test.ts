import invalidSchedule from "../../../rules/correctness/invalid-schedule.js";
import { actionOn, definition } from "../../support/snippets.js";
import { testRule } from "../../support/test-rule.js";

const on = (trigger) => actionOn(`ON ${trigger} DO`, 'KEEP TOPIC "t" WITH 1');

testRule(invalidSchedule, {
  "spells out a short unit": { text: on("EVERY 5 «SECS»"), help: "`SECONDS`" },
  "spells a unit in capitals": { text: on("EVERY 5 «hours»"), help: "`HOURS`" },
  "marks 0": on("EVERY «0» SECONDS"),
  "marks minute 60": on('EVERY MONDAY AT «"6:60"»'),
  "marks a date after AT": on('EVERY MONDAY AT «"01-01-2027 06:00"»'),
  "marks a day that does not exist": on('TIMESTAMP «"29-02-2027 06:00:00"»'),
  "marks a route's interval": definition(
    "DEFINE ROUTE Plc WITH TYPE OPCUA",
    "ADD MAPPING Fast",
    "    WITH EVERY 500 «MSEC»",
  ),
  "takes MS": on("EVERY 500 MS"),
  "takes a one-digit hour": on('EVERY WEEKEND AT "6:05"'),
  "takes a leap day": on('TIMESTAMP "29-02-2028 23:59:59"'),
  "marks a cron schedule with seconds": {
    text: actionOn('ON CRON «"0 0 6 * * *"» DO', 'KEEP TOPIC "t" WITH 1'),
    severity: "error",
  },
  "softens a bad cron field": {
    text: actionOn('ON CRON «"0 25 * * *"» DO', 'KEEP TOPIC "t" WITH 1'),
    severity: "warning",
  },
  "marks a time zone": actionOn('ON CRON "0 6 * * MON-FRI" WITH TIMEZONE «"Lisbon"» DO', 'KEEP TOPIC "t" WITH 1'),
});
