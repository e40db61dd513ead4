import miscompiledForm from "../../../rules/correctness/miscompiled-form.js";
import { action, publishing, testing } from "../../support/snippets.js";
import { testRule } from "../../support/test-rule.js";

const LOOP = ["    REPEAT", '        KEEP TOPIC "t" WITH 1'];

testRule(miscompiledForm, {
  "marks UNTIL at the end of an inner block": publishing("1", "IF PAYLOAD THEN", ...LOOP, "    «UNTIL PAYLOAD»"),
  "marks UNTIL before ELSE": action(
    "IF PAYLOAD THEN",
    ...LOOP,
    "    «UNTIL PAYLOAD»",
    "ELSE",
    '    KEEP TOPIC "t" WITH 2',
  ),
  "takes UNTIL at the end of the action": action("IF PAYLOAD THEN", ...LOOP, "    UNTIL PAYLOAD"),
  "takes UNTIL with a statement after it": publishing(
    "1",
    "IF PAYLOAD THEN",
    ...LOOP,
    "    UNTIL PAYLOAD",
    '    KEEP TOPIC "t" WITH 2',
  ),
  "marks a division by a product": publishing("1 / «((2 * 3))»"),
  "takes other brackets": publishing("1 / (2 * 3 + 4) * (5 * 6) / 7 * 8"),
  "marks the text true": { text: testing('PAYLOAD != «"true"»'), help: "`TRUE`" },
  "takes other spellings": testing('PAYLOAD == "True" OR PAYLOAD == true'),
  "marks RETAIN without a topic": "«DEFINE MODEL Oven COLLAPSED RETAIN»",
  "takes RETAIN with a topic": 'DEFINE MODEL Oven WITH TOPIC "a" RETAIN',
  "is silent on 1.x": { text: publishing("1 / (2 * 3)"), settings: { brokerVersion: "1.9" } },
  "is advice on a version where it was not seen": {
    text: publishing("1 / «(2 * 3)»"),
    settings: { brokerVersion: "2.14.3" },
    severity: "info",
  },
  "is a warning on 2.22.0": {
    text: publishing("1 / «(2 * 3)»"),
    settings: { brokerVersion: "2.22" },
    severity: "warning",
  },
});
