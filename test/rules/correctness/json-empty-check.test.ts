import jsonEmptyCheck from "../../../rules/correctness/json-empty-check.js";
import { testing } from "../../support/snippets.js";
import { testRule } from "../../support/test-rule.js";

testRule(jsonEmptyCheck, {
  "marks a read on either side": {
    text: testing('«EMPTY != GET JSON "k" IN PAYLOAD»'),
    fixed: testing('"null" != GET JSON "k" IN PAYLOAD'),
  },
  "marks a variable that only GET JSON sets": {
    text: testing("«{k} IS EMPTY»", 'SET "k" WITH (GET JSON "k" IN PAYLOAD AS STRING)'),
    fixed: testing('{k} IS "null"', 'SET "k" WITH (GET JSON "k" IN PAYLOAD AS STRING)'),
  },
  "offers no fix for a number, which is never null": {
    text: testing("«{k} == EMPTY»", 'SET "k" WITH GET JSON "k" IN PAYLOAD AS INT'),
    help: "without the cast",
    fixed: testing("{k} == EMPTY", 'SET "k" WITH GET JSON "k" IN PAYLOAD AS INT'),
  },
  "is not silenced by a test of another key": testing(
    '«GET JSON "a" IN PAYLOAD == EMPTY» OR GET JSON "b" IN PAYLOAD == "null"',
  ),
  "leaves a condition that also tests for null alone": testing(
    '(GET JSON "a" IN PAYLOAD == EMPTY) OR (1 == 1 AND (GET JSON  "a" IN PAYLOAD AS STRING) == "null")',
  ),
  "leaves a variable with another SET alone": testing(
    "{k} == EMPTY",
    'SET "k" WITH GET JSON "k" IN PAYLOAD',
    'SET "k" WITH GET TOPIC "k"',
  ),
  "leaves an empty string alone": testing('GET JSON "k" IN PAYLOAD == ""'),
  "is silent beside newer syntax": testing('NOT GET JSON "k" IN PAYLOAD == EMPTY'),
  "holds on 2.22.0": { text: testing('«GET JSON "k" IN PAYLOAD == EMPTY»'), settings: { brokerVersion: "2.22.0" } },
  "is silent after 2.22.0": {
    text: testing('GET JSON "k" IN PAYLOAD == EMPTY'),
    settings: { brokerVersion: "2.22.1" },
  },
});
