import randomBounds from "../../../rules/correctness/random-bounds.js";
import { publishing } from "../../support/snippets.js";
import { testRule } from "../../support/test-rule.js";

testRule(randomBounds, {
  "shows the bounds in order": { text: publishing("«RANDOM DOUBLE BETWEEN 1.5 AND 0»"), help: "BETWEEN 0 AND 1.5" },
  "follows a variable": publishing("«RANDOM BETWEEN {most} AND 2»", 'SET "most" WITH 9'),
  "takes equal bounds": publishing("RANDOM BETWEEN 3 AND 3"),
  "takes a bound that is read": publishing("RANDOM BETWEEN 3 AND (PAYLOAD AS INT)"),
});
