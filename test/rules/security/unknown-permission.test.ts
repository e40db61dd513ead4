import unknownPermission from "../../../rules/security/unknown-permission.js";
import { accessRule, allowIf, onBroker } from "../../support/plant-texts.js";
import { testRule } from "../../support/test-rule.js";

const allowing = (condition: string) => accessRule("Guard", 100, "Connect", allowIf(condition));

testRule(unknownPermission, {
  "suggests the spelling of a quoted name": {
    text: allowing('USER HAS "«AllowedLogManagment»"'),
    help: "AllowedLogManagement",
    severity: "warning",
  },
  "is an error from 2.21": { ...onBroker("2.21.16-rc", allowing("USER HAS «Operator»")), severity: "error" },
  "is silent on 1.x": onBroker("1.6", allowing("USER HAS Operator")),
  "knows the permissions of agents": allowing("USER HAS AllowedAgentApproval"),
  "takes those that are listed": { text: allowing("USER HAS Operator"), options: { permissions: ["Operator"] } },
});
