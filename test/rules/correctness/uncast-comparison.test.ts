import uncastComparison from "../../../rules/correctness/uncast-comparison.js";
import { definition, testing } from "../../support/snippets.js";
import { testRule } from "../../support/test-rule.js";

testRule(uncastComparison, {
  "marks a raw side": {
    text: testing("80 BELOW «PAYLOAD»"),
    severity: "warning",
    fixed: testing("80 BELOW (PAYLOAD AS DOUBLE)"),
  },
  "casts both raw sides": {
    text: testing('«PAYLOAD» >= (GET TOPIC "limit")'),
    fixed: testing('(PAYLOAD AS DOUBLE) >= (GET TOPIC "limit" AS DOUBLE)'),
  },
  "marks text beside a number": testing("«{line}» < 4", 'SET "line" WITH TOPIC POSITION 2'),
  "offers no cast beside text": { text: testing('«PAYLOAD» > "2026-01"'), fixed: testing('PAYLOAD > "2026-01"') },
  "makes a number beside TRUE an error": {
    text: testing("«TRUE == {n}»", 'SET "n" WITH PAYLOAD AS INT'),
    severity: "error",
  },
  "leaves equality with a raw side alone": testing("PAYLOAD == 1 OR PAYLOAD != TRUE"),
  "leaves a literal and two texts alone": testing('"5" > 4 AND TOPIC POSITION 2 > "m"'),
  "leaves models alone": definition("DEFINE MODEL Oven", 'ADD BOOL "hot" WITH (GET TOPIC "c" > 80)'),
});
