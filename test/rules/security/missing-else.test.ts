import missingElse from "../../../rules/security/missing-else.js";
import { accessRule } from "../../support/plant-texts.js";
import { testRule } from "../../support/test-rule.js";

const CHAIN = 'IF USER IS "a" THEN\n    ALLOW\nELSE IF USER IS "b" THEN\n    ALLOW';

testRule(missingElse, {
  "marks an inner chain": accessRule(
    "«R»",
    200,
    "Connect",
    'IF CLIENTID IS "c" THEN',
    CHAIN.replace(/^/gm, "    "),
    "ELSE\n    DENY",
  ),
  "takes a last ELSE": accessRule("R", 200, "Connect", CHAIN, "ELSE\n    DENY"),
});
