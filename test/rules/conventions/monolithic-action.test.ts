import monolithicAction from "../../../rules/conventions/monolithic-action.js";
import { action } from "../../support/snippets.js";
import { testRule } from "../../support/test-rule.js";

const times = (count, line) => Array.from({ length: count }, (_, n) => line(n));
const targets = (count) => times(count, (n) => `PUBLISH TOPIC "out/${n}" WITH 1`);
const marked = (text) => text.replace("CheckOven", "«CheckOven»");
const SUMS = times(3, (n) => `SET "a${n}" WITH PAYLOAD + ${n}`);

testRule(monolithicAction, {
  "marks 15 statements at any depth": {
    text: marked(action("IF PAYLOAD THEN", ...times(14, () => '    KEEP TOPIC "t" WITH 1'))),
    message: "15 statements",
  },
  "takes 14, not counting ELSE or plain SETs": action(
    ...times(9, (n) => `SET "a${n}" WITH "x" + PAYLOAD + -1`),
    "IF PAYLOAD THEN",
    '    KEEP TOPIC "t" WITH 1',
    "ELSE",
    ...times(12, () => '    KEEP TOPIC "t" WITH 1'),
  ),
  "follows the option": { text: marked(action(...SUMS)), options: { maxStatements: 2 } },
  "marks three results and four targets": marked(
    action(...SUMS, ...targets(3), 'PUBLISH MODEL Oven TO "m" WITH', "    a = 1"),
  ),
  "counts a target once": action(...SUMS, ...targets(3), ...targets(3), 'KEEP TOPIC "t" WITH 1'),
  "takes an action that calls another": action(...SUMS, ...targets(4), "CALL ACTION Log"),
});
