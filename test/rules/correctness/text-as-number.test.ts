import textAsNumber from "../../../rules/correctness/text-as-number.js";
import { action, definition, publishing, testing, together } from "../../support/snippets.js";
import { testRule } from "../../support/test-rule.js";

testRule(textAsNumber, {
  "marks a variable in quotes": { text: testing('«"t"» > 80', 'SET "t" WITH PAYLOAD AS INT'), help: "`{t}`" },
  "marks a topic in quotes": { text: testing('«"oven/t"» > 80'), help: "GET TOPIC" },
  "marks a word beside a number": testing('(PAYLOAD AS INT) == «"fault"»'),
  "marks a date in a difference": { text: publishing("«{now}» - 5", 'SET "now" WITH TIMESTAMP "ISO"'), help: "UNIX" },
  "marks a field": { text: definition("DEFINE MODEL Oven", 'ADD DOUBLE "t" WITH «"oven/t"»'), help: "`TOPIC`" },
  "marks an assigned field and an argument": together(
    definition("DEFINE MODEL Oven", 'ADD INT "t"', 'ADD STRING "s"'),
    definition("DEFINE ACTION Scale\nINPUT x AS INT\nDO", 'KEEP TOPIC "t" WITH {x}'),
    action('PUBLISH MODEL Oven TO "a" WITH', '    t = «"hot"»', '    s = "hot"', 'CALL ACTION Scale WITH x = «"big"»'),
  ),
  "takes numeric text, and joined text": publishing('"5" * 2 + "a" + TIMESTAMP "HH" AS INT'),
  "takes text beside a read": testing('PAYLOAD == "fault" OR PAYLOAD > "2026-01"'),
  "takes the end of a topic that goes on after a bracket": publishing(
    'GET TOPIC "limits/" + (PAYLOAD) + "/max" AS DOUBLE',
  ),
});
