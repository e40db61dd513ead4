import unusedVariable from "../../../rules/correctness/unused-variable.js";
import { action, actionOn, publishing } from "../../support/snippets.js";
import { testRule } from "../../support/test-rule.js";

const LOOP = ["REPEAT", '    KEEP TOPIC "t" WITH 1', "UNTIL PAYLOAD"];

testRule(unusedVariable, {
  "deletes every SET": { text: publishing("1", 'SET "«a»" WITH 1', 'SET "a" WITH 2'), fixed: publishing("1") },
  "deletes what only the deleted SET read": {
    text: publishing("1", 'SET "a" WITH 1', 'SET "«b»" WITH {a}'),
    fixed: publishing("1"),
  },
  "deletes last lines": {
    text: action('KEEP TOPIC "t" WITH 1', 'SET "«a»" WITH 1', 'SET "«b»" WITH 1'),
    fixed: action('KEEP TOPIC "t" WITH 1'),
  },
  "keeps a comment": { text: publishing("1", 'SET "«a»" WITH 1 -- why'), fixed: publishing("1", "-- why") },
  "leaves no block empty": {
    text: action('SET "«a»" WITH 1', 'SET "«b»" WITH 1'),
    fixed: action('SET "a" WITH 1', 'SET "b" WITH 1'),
  },
  "keeps the statement after UNTIL": {
    text: action(...LOOP, 'SET "«done»" WITH 1'),
    fixed: action(...LOOP, 'SET "done" WITH 1'),
  },
  "takes a name in a string for a read": publishing('"{a}"', 'SET "a" WITH 1'),
  "takes a name before a dot for a read": publishing("a.b", 'SET "a" WITH PAYLOAD'),
  "leaves inputs, results and underscores alone": actionOn(
    "INPUT a AS INT\nDO",
    'SET "a" WITH 1',
    "CALL ACTION Pick RETURN b",
    'SET "_c" WITH 1',
  ),
  "takes the list of a FOR for a read": action('SET "rows" WITH PAYLOAD', "FOR row IN rows", "    BREAK"),
});
