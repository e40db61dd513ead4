import sysUnprotected from "../../../rules/security/sys-unprotected.js";
import { accessRule, action, onBroker, together } from "../../support/plant-texts.js";
import { testRule } from "../../support/test-rule.js";

const tick = (name: string) => action(name, "START", 'PUBLISH TOPIC "a" WITH 1');
const guard = (name: string, scope: string) => accessRule(name, 100, scope, "DENY");

testRule(sysUnprotected, {
  "reports once, on the first rule, what is lacking": {
    text: together(tick("Tick"), guard("«A»", "PublishSys"), guard("B", 'SubscribeSys TO TOPIC "$SYS/a/#"')),
    message: /no `SubscribeSys` rule.*brokerVersion/,
  },
  "reports on the first definition for an old broker": onBroker("1.9", together(tick("«Tick»"), tick("Tock"))),
  "runs when AGENTS.md asks": { text: tick("«Tick»"), files: { "AGENTS.md": "## Never\n\n- Leave `$SYS/#` open\n" } },
  "sees rules in other files": {
    text: guard("A", "PublishSys"),
    files: { "z.lot": guard("B", 'SubscribeSys TO TOPIC "$SYS/#"') },
  },
  "trusts a rule that does not parse": {
    text: guard("A", "PublishSys"),
    files: { "z.lot": "DEFINE RULE B FOR SubscribeSys\n    DENY" },
  },
  "is silent from 2.14.2": onBroker("2.14.2", guard("A", "Connect")),
  "is silent without the whole project": { text: guard("A", "Connect"), extent: "fragment" },
});
