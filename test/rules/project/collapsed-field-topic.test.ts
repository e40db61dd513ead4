import collapsedFieldTopic from "../../../rules/project/collapsed-field-topic.js";
import { action, model, together } from "../../support/plant-texts.js";
import { testRule } from "../../support/test-rule.js";

const tank = (source = "raw/+") =>
  model('Tank COLLAPSED WITH TOPIC "tank/+"', `INT "level" WITH TOPIC "${source}" AS TRIGGER`);
const reader = (topic: string) => action("Read", "START", `KEEP TOPIC "t" WITH GET TOPIC ${topic}`);

testRule(collapsedFieldTopic, {
  "marks a read": { text: together(tank(), reader('«"tank/+/level"»')), help: "`tank/+`" },
  "sees PUBLISH MODEL": together(
    model("M COLLAPSED", 'INT "n"'),
    action("A", "START", 'PUBLISH MODEL M TO "m" WITH\n    n = 1'),
    reader('«"m/n"»'),
  ),
  "takes what the action that sends the model reads": together(
    model("M COLLAPSED", 'INT "n"'),
    action("A", 'TOPIC "m/+/n"', 'PUBLISH MODEL M TO "m/+" WITH\n    n = 1'),
  ),
  "takes a filter that meets the model by chance": together(
    model('M COLLAPSED WITH TOPIC "m/total"', 'INT "n" WITH TOPIC "a" AS TRIGGER'),
    reader('"m/+/n"'),
  ),
  "takes a level that is no field": together(tank(), reader('"tank/+/alarm"')),
  "takes the topic that the model itself reads": together(tank("tank/+/level"), reader('"tank/+/level"')),
  "takes a topic that something else writes": together(
    tank(),
    action("A", "START", 'KEEP TOPIC "tank/+/level" WITH 1'),
    reader('"tank/+/level"'),
  ),
  "takes a topic that others own": {
    text: together(tank(), reader('"tank/+/level"')),
    settings: { externalTopics: ["tank/+/level"] },
  },
});
