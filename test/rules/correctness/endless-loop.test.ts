import endlessLoop from "../../../rules/correctness/endless-loop.js";
import { action } from "../../support/snippets.js";
import { testRule } from "../../support/test-rule.js";

const loop = (line: string, until: string) => action('SET "i" WITH 0', "REPEAT", `    ${line}`, `UNTIL ${until}`);

testRule(endlessLoop, {
  "marks a counter that stands still": loop('KEEP TOPIC "t" WITH {i}', "«{i} >= 10»"),
  "marks WHILE": action('SET "i" WITH 0', "WHILE «{i} < 3»", '    KEEP TOPIC "t" WITH 1'),
  "takes a call's result": loop("CALL ACTION Step RETURN i", "{i} >= 10"),
  "takes BREAK": loop("BREAK", "{i} >= 10"),
  "takes a read": loop('KEEP TOPIC "t" WITH 1', '{i} > GET TOPIC "n"'),
});
