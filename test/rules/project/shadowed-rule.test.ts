import shadowedRule from "../../../rules/project/shadowed-rule.js";
import { accessRule, allowIf, onBroker, together } from "../../support/plant-texts.js";
import { testRule } from "../../support/test-rule.js";

const on = (name: string, priority: number, filter: string, body = "ALLOW") =>
  accessRule(name, priority, `Publish TO TOPIC "${filter}"`, body);
const LONE_IF = 'IF USER IS "root" THEN\n    ALLOW';

testRule(shadowedRule, {
  "knows that a/# covers a": {
    text: together(on("«B»", 200, "a"), on("A", 100, "a/#", allowIf("USER HAS X"))),
    message: "`A`",
  },
  "takes no filter as every topic": together(
    accessRule("A", 100, "PublishSys", "DENY"),
    accessRule("«B»", 200, 'PublishSys TO TOPIC "$SYS/a"', "ALLOW"),
  ),
  "covers scopes without topics, under either name": together(
    accessRule("A", 100, "RouteManagementCreation", "DENY"),
    accessRule("«B»", 200, "ConnectorManagementCreation", "ALLOW"),
  ),
  "lets DENY win at the same number": together(
    on("A", 100, "a/+", "DENY"),
    on("«B»", 100, "a/b"),
    on("C", 100, "a/c", "DENY"),
  ),
  "takes ALLOW at the same number": together(on("A", 100, "a/+"), on("B", 100, "a/b", "DENY")),
  "takes a lone IF, which may fall through": together(on("A", 100, "#", LONE_IF), on("B", 200, "a")),
  "knows that it answers from 2.21": onBroker("2.21", together(on("A", 100, "#", LONE_IF), on("«B»", 200, "a"))),
  "takes partial overlap": together(on("A", 100, "a/+"), on("B", 200, "a/#"), on("C", 300, "+/b")),
  "takes another scope": together(on("A", 100, "#"), accessRule("B", 200, 'Subscribe TO TOPIC "a"', "DENY")),
  "takes payload rules, which all run": together(
    ...[100, 200].map((priority) => accessRule(`R${priority}`, priority, 'PublishPayload TO TOPIC "a"', "ALLOW")),
  ),
});
