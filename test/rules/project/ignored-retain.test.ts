import ignoredRetain from "../../../rules/project/ignored-retain.js";
import { action, model, together } from "../../support/plant-texts.js";
import { testRule } from "../../support/test-rule.js";

const TRIGGER = 'INT "n" WITH TOPIC "a" AS TRIGGER';

testRule(ignoredRetain, {
  "sees an inherited trigger": together(model("Base", TRIGGER), '«DEFINE MODEL M FROM Base WITH TOPIC "b" RETAIN»'),
  "takes a model that an action sends": together(
    model('M WITH TOPIC "b" RETAIN', TRIGGER),
    action("A", "START", 'PUBLISH MODEL M TO "c" WITH\n    n = 1'),
  ),
  "takes a model with no trigger": model('M WITH TOPIC "b" RETAIN', 'INT "n"'),
  "is silent without the whole project": { text: model('M WITH TOPIC "b" RETAIN', TRIGGER), extent: "fragment" },
});
