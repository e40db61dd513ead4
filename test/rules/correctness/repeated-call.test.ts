import repeatedCall from "../../../rules/correctness/repeated-call.js";
import { action, definition, together } from "../../support/snippets.js";
import { testRule } from "../../support/test-rule.js";

testRule(repeatedCall, {
  "marks each call after the first": {
    text: action("CALL ACTION Log", "IF PAYLOAD THEN", "    CALL ACTION «Log»", "ELSE", '    CALL ACTION "«Log»"'),
    message: "line 3",
  },
  "takes two callees": action("CALL ACTION Log", "CALL ACTION log"),
  "takes two callers": together(
    action("CALL ACTION Log"),
    definition("DEFINE ACTION Boot\nON START DO", "CALL ACTION Log"),
  ),
});
