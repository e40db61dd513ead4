import emptyRetained from "../../../rules/correctness/empty-retained.js";
import { action, publishing } from "../../support/snippets.js";
import { testRule } from "../../support/test-rule.js";

testRule(emptyRetained, {
  "marks a variable that is only empty": action('SET "v" WITH ""', 'PUBLISH TOPIC "a" WITH «{v}» RETAIN QOS1'),
  "takes a variable that has other values": action(
    'SET "v" WITH ""',
    "IF PAYLOAD THEN",
    '    SET "v" WITH "x"',
    'PUBLISH TOPIC "a" WITH {v} RETAIN',
  ),
  "takes an empty message that is not retained": publishing('""'),
});
