import rulePriority from "../../../rules/security/rule-priority.js";
import { accessRule, onBroker } from "../../support/plant-texts.js";
import { testRule } from "../../support/test-rule.js";

const at = (priority: string) => accessRule("Guard", priority, "Connect", "ALLOW");

testRule(rulePriority, {
  "warns without a version": { text: at("«99»"), severity: "warning" },
  "is an error from 2.14.2": { ...onBroker("2.14.2", at("«0»")), severity: "error" },
  "is silent before": onBroker("2.14.1", at("1")),
  "is an error above a million": { text: at("«1000001»"), severity: "error" },
  "takes a million": at("1000000"),
  "takes any number on 1.x": onBroker("1.9", at("1000001")),
});
