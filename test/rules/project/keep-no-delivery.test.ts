import keepNoDelivery from "../../../rules/project/keep-no-delivery.js";
import { action, block, model, route, together } from "../../support/plant-texts.js";
import { testRule } from "../../support/test-rule.js";

const saving = (filter: string) => route("MYSQL", block("EVENT Save", `SOURCE_TOPIC "${filter}"`));
const doing = (...lines: string[]) => action("Run", "START", ...lines);
const KEEP = 'KEEP TOPIC "log/a" WITH 1';
const tag = (writable: boolean) =>
  route("S7", block("MAPPING M", block("TAG Valve", `WRITABLE ${writable}`, 'DESTINATION_TOPIC "log/a"')));

testRule(keepNoDelivery, {
  "publishes instead": {
    text: together(saving("log/+"), doing('«KEEP» TOPIC "log/" + PAYLOAD WITH 1')),
    fixed: together(saving("log/+"), doing('PUBLISH TOPIC "log/" + PAYLOAD WITH 1')),
  },
  "sees a writable tag": { text: together(tag(true), doing('«KEEP» TOPIC "log/a" WITH 1')), message: "tag `Valve`" },
  "takes a tag that is not writable": together(tag(false), doing(KEEP)),
  "takes a filter with #": together(saving("log/#"), doing(KEEP)),
  "takes a target that only may match": together(saving("log/a"), doing('KEEP TOPIC "log/" + PAYLOAD WITH 1')),
  "takes a filter that another write feeds": together(saving("log/+"), doing(KEEP, 'PUBLISH TOPIC "log/b" WITH 1')),
  "takes a value that is read back": together(saving("log/a"), doing(KEEP, 'SET "a" WITH GET TOPIC "log/a"')),
  "takes one that a model reads": together(saving("log/a"), doing(KEEP), model("M", 'INT "a" WITH TOPIC "log/a"')),
  "takes one that a broken definition names": {
    text: together(saving("log/a"), doing(KEEP)),
    files: { "b.lot": 'DEFINE ACTION B\nON START\n    PUBLISH TOPIC "log/a" WITH 1' },
  },
  "is silent without the whole project": { text: together(saving("log/a"), doing(KEEP)), extent: "fragment" },
});
