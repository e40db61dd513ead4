import valueAsCondition from "../../../rules/correctness/value-as-condition.js";
import { publishing, testing } from "../../support/snippets.js";
import { testRule } from "../../support/test-rule.js";

testRule(valueAsCondition, {
  "marks a second value": { text: testing("PAYLOAD == 1 OR «-1»"), help: "Compare on both sides" },
  "marks a default": { text: publishing('GET TOPIC "t" OR «0»'), help: "== EMPTY" },
  "takes conditions": testing('PAYLOAD == "a" OR TRUE AND {ready}'),
});
