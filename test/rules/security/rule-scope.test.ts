import ruleScope from "../../../rules/security/rule-scope.js";
import { accessRule, onBroker, together } from "../../support/plant-texts.js";
import { testRule } from "../../support/test-rule.js";

const scoped = (scope: string) => accessRule("Guard", 100, scope, "DENY");

testRule(ruleScope, {
  "suggests the spelling": { text: scoped('«publish» TO TOPIC "a"'), help: "`Publish`", severity: "warning" },
  "reports a topic that the scope does not take": {
    ...onBroker("2.21", scoped('Connect TO TOPIC «"a"»')),
    severity: "error",
  },
  "reports an unknown scope on 1.x": { ...onBroker("1.9", scoped("«Write»")), severity: "warning" },
  "takes a missing topic on 1.x": onBroker("1.9", scoped("Publish")),
  "knows the rarer scopes": together(
    ...[
      "UserManagementPasswordChange",
      "ConnectorManagementRemove",
      "AssetManagementPolicyUpdate",
      "LogManagementRead",
      'PublishPayload TO TOPIC "a"',
    ].map(scoped),
  ),
});
