import unretainedTopic from "../../../rules/project/unretained-topic.js";
import { accessRule, action, allowIf, together } from "../../support/plant-texts.js";
import { testRule } from "../../support/test-rule.js";

const rule = (test: string) => accessRule("R", 200, "Connect", allowIf(test));
const TEST = 'TOPIC EXISTS "ids/" + CLIENTID';
const writer = (name: string, flag = "") => action(name, "START", `PUBLISH TOPIC "ids/a" WITH 1${flag}`);

testRule(unretainedTopic, {
  "marks a plain publish": together(writer("A"), rule(`«${TEST}»`)),
  "takes one retained write among others": together(writer("A"), writer("B", " RETAIN"), rule(TEST)),
  "takes a topic that the project does not write": rule(TEST),
});
