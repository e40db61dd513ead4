import conflictingRules from "../../../rules/project/conflicting-rules.js";
import { accessRule, allowIf, together } from "../../support/plant-texts.js";
import { testRule } from "../../support/test-rule.js";

const rule = (name: string, test: string, priority = 200, topic = "a/#") =>
  accessRule(name, priority, `Publish TO TOPIC "${topic}"`, allowIf(test));
const ANA = rule("A", 'USER IS "root" OR USER IS "ana"');

testRule(conflictingRules, {
  "marks the later rule": {
    text: together(ANA, rule("«B»", 'USER IS "root" OR USER IN GROUP "fitters"')),
    message: "`A`",
  },
  "takes another priority or filter": together(
    ANA,
    rule("B", 'USER IS "ben"', 201),
    rule("C", 'USER IS "ben"', 200, "b/#"),
  ),
  "takes a rule that narrows the other": together(ANA, rule("B", 'USER IS "ana"')),
  "takes a test of the client id beside one of the user": together(ANA, rule("B", 'CLIENTID IS "hmi"')),
  "takes a rule that keeps someone out": together(ANA, rule("B", 'USER IS NOT "guest"')),
});
