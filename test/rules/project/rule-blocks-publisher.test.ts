import ruleBlocksPublisher from "../../../rules/project/rule-blocks-publisher.js";
import { accessRule, action, allowIf, block, route, together } from "../../support/plant-texts.js";
import { testRule } from "../../support/test-rule.js";

const guard = (body: string, filter = "plc/#", priority = 200) =>
  accessRule(`Guard${priority}`, priority, `Publish TO TOPIC "${filter}"`, body);
const tags = (first: string) =>
  route("S7", block("MAPPING M", block("TAG A", `SOURCE_TOPIC ${first}`), block("TAG B", 'SOURCE_TOPIC "plc/a/b"')));
const blockedBy = (body: string) => together(tags('«"plc/a/a"»'), guard(body));
const passing = (...rules: string[]) => together(tags('"plc/a/a"'), ...rules);

testRule(ruleBlocksPublisher, {
  "reports once a definition for each rule": { text: blockedBy("DENY"), message: "`Guard200`" },
  "knows the opposite verdict of a lone IF": blockedBy('IF USER IS "root" THEN\n    ALLOW'),
  "knows a negated test of the name": blockedBy(allowIf('USER IS NOT ""')),
  "knows that false and unknown is false": blockedBy(allowIf('USER HAS X AND CLIENTID IS "a"')),
  "knows that false or unknown is unknown": passing(guard(allowIf('USER HAS X OR CLIENTID IS "a"'))),
  "takes a rule that admits the empty name": passing(guard(allowIf('USER IS "" OR CLIENTID IS "a"'))),
  "takes a lone IF that denies someone else": passing(guard('IF USER IN GROUP "guests" THEN\n    DENY')),
  "takes a lower rule that may match": passing(guard("DENY"), guard("ALLOW", "plc/a/+", 100)),
  "takes a target that only may match": together(
    action("A", "START", 'PUBLISH MODEL M TO "plc/" + PAYLOAD WITH', "    n = 1"),
    guard("DENY", "plc/a"),
  ),
  "says nothing beside a rule that does not parse": {
    text: passing(guard("DENY")),
    files: { "b.lot": 'DEFINE RULE B FOR Publish TO TOPIC "plc/#"\n    ALLOW' },
  },
});
