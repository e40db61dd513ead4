import ruleNeverConsulted from "../../../rules/security/rule-never-consulted.js";
import { accessRule, onBroker, together } from "../../support/plant-texts.js";
import { testRule } from "../../support/test-rule.js";

const scoped = (...scopes: string[]) => together(...scopes.map((scope) => accessRule("Guard", 100, scope, "DENY")));

testRule(ruleNeverConsulted, {
  "reports the locked scopes": onBroker(
    "2.14.2",
    scoped(
      "«SubscribeSys»",
      "«CommandCall»",
      "«ModelManagementRemove»",
      "«ThingManagementCreation»",
      "«LogManagementRead»",
    ),
  ),
  "takes the open and the unknown ones": onBroker(
    "2.22",
    scoped("PublishSys", "ModelManagementCreation", "ActionManagementRun", "WidgetRemove"),
  ),
  "is silent without a version": scoped("CommandCall"),
  "is silent before 2.14.2": onBroker("2.14.1", scoped("CommandCall")),
});
