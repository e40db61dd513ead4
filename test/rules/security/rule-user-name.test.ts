import ruleUserName from "../../../rules/security/rule-user-name.js";
import { accessRule, allowIf, onBroker } from "../../support/plant-texts.js";
import { testRule } from "../../support/test-rule.js";

const allowing = (condition: string) => accessRule("Guard", 100, "Connect", allowIf(condition));

testRule(ruleUserName, {
  "reports once a rule, on either side": allowing('USER IS "admin" OR «"ann"» == USER OR USER IS "bo"'),
  "suggests a permission on 1.x": { ...onBroker("1.9", allowing('USER IS «"ann"»')), help: "USER HAS" },
  "takes the empty name, patterns and client ids": allowing(
    'USER IS "" OR USER MATCHES REGEX "^hmi" OR CLIENTID IS "ann"',
  ),
  "takes the names that are allowed": { text: allowing('USER IS "scada"'), options: { allow: ["scada"] } },
});
