import topicCase from "../../../rules/conventions/topic-case.js";
import { action, definition, publishing, together } from "../../support/snippets.js";
import { testRule } from "../../support/test-rule.js";

testRule(topicCase, {
  "marks a level once, and renames it everywhere": {
    text: action('PUBLISH TOPIC "a/«HighTemp»" WITH 1', 'KEEP TOPIC "b/HighTemp/" + {Id} WITH 1'),
    severity: "warning",
    fixed: action('PUBLISH TOPIC "a/high_temp" WITH 1', 'KEEP TOPIC "b/high_temp/" + {Id} WITH 1'),
  },
  "names all the levels of a line": {
    text: action('PUBLISH TOPIC "«PLC1»/line 2" WITH 1'),
    help: "`plc1` and `line_2`",
    fixed: action('PUBLISH TOPIC "plc1/line_2" WITH 1'),
  },
  "marks a topic where a variable is set to it": action('SET "t" WITH "a/«Out»"', "PUBLISH TOPIC {t} WITH 1"),
  "softens a device's topic, and leaves it": {
    text: publishing('GET TOPIC "«Plc»/a"'),
    severity: "info",
    fixed: publishing('GET TOPIC "Plc/a"'),
  },
  "renames a read together with its write": {
    text: publishing('GET TOPIC "«Plc»/a"'),
    files: { "a.lot": 'DEFINE MODEL Plc COLLAPSED WITH TOPIC "«Plc»/a"' },
    fixed: publishing('GET TOPIC "plc/a"'),
  },
  "leaves a device's topic that shares a level with a write": {
    text: action('PUBLISH TOPIC "«Plant»/out" WITH GET TOPIC "Plant/in"'),
    fixed: action('PUBLISH TOPIC "plant/out" WITH GET TOPIC "Plant/in"'),
  },
  "marks a hyphen on request": {
    text: action('PUBLISH TOPIC "a/«high-temp»" WITH 1'),
    options: { allowHyphen: false },
    fixed: action('PUBLISH TOPIC "a/high_temp" WITH 1'),
  },
  "leaves the topics of standards alone": publishing(
    'GET TOPIC "$SYS/Coreflux/Version" + GET TOPIC "spBv1.0/g/NDATA/n"',
  ),
  "leaves external topics alone": {
    text: action('PUBLISH TOPIC "Erp/Orders" WITH 1'),
    settings: { externalTopics: ["Erp/#"] },
  },
  "leaves placeholders alone": definition(
    "DEFINE ROUTE Log WITH TYPE MYSQL",
    "ADD EVENT Save",
    '    WITH DESTINATION_TOPIC "a/{env.SITE}"',
  ),
  "leaves the names of tags and fields alone": together(
    definition(
      "DEFINE ROUTE Plc WITH TYPE OPCUA",
      "ADD MAPPING Fast",
      '    WITH SOURCE_TOPIC "plc"',
      "    ADD TAG Speed",
    ),
    definition('DEFINE MODEL Oven WITH TOPIC "oven"', 'ADD "Heat" WITH TOPIC "a" AS TRIGGER'),
  ),
  "leaves the far side of a bridge, and a rule, alone": together(
    definition(
      "DEFINE ROUTE Up WITH TYPE MQTT_BRIDGE",
      "ADD MAPPING All",
      '    WITH SOURCE_TOPIC "a/#"',
      '    WITH DESTINATION_TOPIC "North/#"',
    ),
    definition('DEFINE RULE Guard WITH PRIORITY 100 FOR Publish TO TOPIC "North/#"', "DENY"),
  ),
});
