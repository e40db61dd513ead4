import topicTypo from "../../../rules/project/topic-typo.js";
import { action, block, route, together } from "../../support/plant-texts.js";
import { testRule } from "../../support/test-rule.js";

const writer = (topic: string, name = "Write") => action(name, "START", `PUBLISH TOPIC ${topic} WITH 1`);
const reader = (filter: string) => action("Read", `TOPIC ${filter}`, 'KEEP TOPIC "seen" WITH 1');
const SLIP = together(writer('"oven/setpoint"'), reader('"oven/setpiont"'));

testRule(topicTypo, {
  "names the write": {
    text: together(writer('"oven/" + PAYLOAD + "/setpoint"'), reader('«"oven/+/setpiont"»')),
    message: "`Write` writes `oven/{payload}/setpoint`",
  },
  "reports case and hyphens in a level of any length": together(writer('"a/b_c"'), reader('«"a/B-c"»')),
  "compares with the names of tags": together(
    route("S7", block("MAPPING M", 'SOURCE_TOPIC "plc"', block("TAG Speed"))),
    reader('«"plc/speed"»'),
  ),
  "finds the one among numbered levels": {
    text: together(writer('"sensor_1/a"'), writer('"sensor_2/a"', "Two"), reader('«"sensr_2/a"»')),
    help: "`sensor_2`",
  },
  "takes siblings": together(
    ...[
      ["line1", "line12"],
      ["state", "stats"],
      ["x_axis", "y_axis"],
      ["pumpA_on", "pumpB_on"],
      ["flow", "flw"],
    ].flatMap(([a, b]) => [writer(`"${a}"`), reader(`"${b}"`)]),
  ),
  "takes two levels that differ": together(writer('"boiler/setpoint"'), reader('"boilr/setpont"')),
  "takes a read that another write may match": together(SLIP, writer('"oven/" + PAYLOAD', "Other")),
  "takes a read that a web hook feeds": together(
    SLIP,
    route("REST_API", block("EVENT Hook", 'DESTINATION_TOPIC "oven/setpiont"')),
  ),
  "takes an action that respells its own trigger": action(
    "Tidy",
    'TOPIC "oven/Setpoint"',
    'PUBLISH TOPIC "oven/setpoint" WITH PAYLOAD',
  ),
  "takes a topic that others own": { text: SLIP, settings: { externalTopics: ["oven/#"] } },
  "takes one that a broken definition may write": {
    text: SLIP,
    files: { "b.lot": 'DEFINE ACTION B\nON START\n    PUBLISH TOPIC "oven/" + {x} WITH 1' },
  },
  "is silent without the whole project": { text: SLIP, extent: "fragment" },
  "takes a read that a looked-up place may reach": together(
    writer('"a/oven/setpoint"'),
    reader('"a/oven/setpiont"'),
    writer('"a/" + (GET TOPIC "place")', "Other"),
  ),
  "still reports it if the last level differs": together(
    writer('"a/b/oven/setpoint"'),
    reader('«"a/b/oven/setpiont"»'),
    writer('"a/" + (GET TOPIC "place") + "/seen"', "Other"),
  ),
});
