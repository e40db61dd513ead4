import triggerOnTimestamp from "../../../rules/conventions/trigger-on-timestamp.js";
import { definition } from "../../support/snippets.js";
import { testRule } from "../../support/test-rule.js";

const field = (...fields) => definition("DEFINE MODEL Oven", ...fields.map((each) => `ADD STRING ${each}`));

testRule(triggerOnTimestamp, {
  "marks a value from the clock": field('"«at»" WITH TIMESTAMP "ISO" AS TRIGGER'),
  "marks a name": field('"«lastSeen»" WITH TOPIC "a" AS TRIGGER'),
  "marks a topic's last level": field('"«a»" WITH TOPIC "plc/+/read-ts" AS TRIGGER'),
  "takes durations and other words": field(
    '"uptime" WITH TOPIC "time/run_time" AS TRIGGER',
    '"parts" WITH TOPIC "a/ts_offset" AS TRIGGER',
  ),
  "takes a time that is no trigger": field('"timestamp" WITH TOPIC "clock"'),
});
