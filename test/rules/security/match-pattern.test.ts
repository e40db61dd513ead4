import matchPattern from "../../../rules/security/match-pattern.js";
import { accessRule, action, allowIf } from "../../support/plant-texts.js";
import { testRule } from "../../support/test-rule.js";

const allowing = (condition: string) => accessRule("Guard", 100, "Connect", allowIf(condition));
const testing = (condition: string) =>
  action("Check", 'TOPIC "a"', `IF ${condition} THEN`, '    PUBLISH TOPIC "b" WITH 1');

testRule(matchPattern, {
  "adds REGEX": { text: testing('PAYLOAD MATCHES «"^ok"»'), fixed: testing('PAYLOAD MATCHES REGEX "^ok"') },
  "anchors every alternative": {
    text: allowing('CLIENTID MATCHES REGEX «"hmi|plc"»'),
    fixed: allowing('CLIENTID MATCHES REGEX "^(hmi|plc)$"'),
  },
  "does not take a negated class for an anchor": allowing('CLIENTID MATCHES REGEX «"hmi[^x]"»'),
  "does not turn a glob into a broken pattern": {
    text: allowing('CLIENTID MATCHES «"*-hmi"»'),
    fixed: allowing('CLIENTID MATCHES "*-hmi"'),
  },
  "takes one anchor, also after a flag": allowing('CLIENTID MATCHES REGEX "hmi$" OR CLIENTID MATCHES REGEX "(?i)^plc"'),
  "takes NOT MATCHES, and a plain name": allowing('CLIENTID NOT MATCHES REGEX "test" AND USER MATCHES "a.b"'),
  "takes an unanchored pattern in an action": testing('PAYLOAD MATCHES REGEX "fault"'),
  "takes a leading NOT": allowing('NOT CLIENTID MATCHES REGEX "test" AND NOT (USER MATCHES REGEX "guest")'),
  "marks a star after IS": {
    text: accessRule("R", 200, "Connect", allowIf('CLIENTID IS «"gw.*"»')),
    help: 'MATCHES REGEX "^gw"',
  },
  "marks wildcards around CONTAINS": action(
    "A",
    'TOPIC "a"',
    'KEEP TOPIC "t" WITH PAYLOAD CONTAINS «"%jam%"» OR PAYLOAD == "*"',
  ),
});
