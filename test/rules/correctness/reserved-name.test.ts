import reservedName from "../../../rules/correctness/reserved-name.js";
import { definition } from "../../support/snippets.js";
import { testRule } from "../../support/test-rule.js";

testRule(reservedName, {
  "marks a keyword in any case": { text: "DEFINE MODEL «Store»", severity: "warning" },
  "is an error from 2.21": { text: "DEFINE MODEL «metric»", settings: { brokerVersion: "2.21" }, severity: "error" },
  "is silent on 1.x": { text: "DEFINE MODEL Device", settings: { brokerVersion: "1.9" } },
  "takes a soft keyword": "DEFINE MODEL Count",
  "leaves actions alone": definition("DEFINE ACTION Alarm\nON START DO", 'KEEP TOPIC "t" WITH 1'),
});
