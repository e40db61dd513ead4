import sysOpen from "../../../rules/security/sys-open.js";
import { accessRule } from "../../support/plant-texts.js";
import { testRule } from "../../support/test-rule.js";

testRule(sysOpen, {
  "reports a last ELSE that allows": {
    text: accessRule("«Guard»", 100, "SubscribeSys", 'IF USER IS "a" THEN\n    DENY\nELSE\n    ALLOW'),
    severity: "error",
  },
  "softens other system topics": {
    text: accessRule("«Guard»", 100, 'SubscribeSys TO TOPIC "$SYS/Coreflux/Version"', "ALLOW"),
    severity: "warning",
  },
  "is an error for the reply topic": {
    text: accessRule("«Guard»", 100, 'SubscribeSys TO TOPIC "$SYS/+/Command/Output"', "ALLOW"),
    severity: "error",
  },
  "reports a rule that allows all but one user": accessRule(
    "«Guard»",
    100,
    "PublishSys",
    'IF USER IS NOT "guest" THEN\n    ALLOW',
  ),
  "reads # as all of $SYS": { text: accessRule("«Guard»", 100, 'PublishSys TO TOPIC "#"', "ALLOW"), severity: "error" },
  "takes a lone IF that allows": accessRule("Guard", 100, "PublishSys", 'IF USER IS "root" THEN\n    ALLOW'),
  "says nothing of a chain without ELSE": accessRule(
    "Guard",
    100,
    "PublishSys",
    'IF USER IS "a" THEN\n    DENY\nELSE IF USER IS "b" THEN\n    DENY',
  ),
  "leaves other scopes alone": accessRule("Guard", 100, 'Publish TO TOPIC "#"', "ALLOW"),
  "takes a rule that denies all but one user": accessRule(
    "Guard",
    100,
    "PublishSys",
    'IF USER IS NOT "root" THEN\n    DENY\nELSE\n    ALLOW',
  ),
  "takes a lone IF that denies whoever does not match": accessRule(
    "Guard",
    100,
    "SubscribeSys",
    'IF CLIENTID NOT MATCHES REGEX "^ops-" THEN\n    DENY',
  ),
  "takes the same with a leading NOT": accessRule(
    "Guard",
    100,
    "PublishSys",
    'IF NOT USER IN GROUP "ops" THEN\n    DENY',
  ),
});
