import canonicalForm from "../../../rules/conventions/canonical-form.js";
import { action, definition, publishing } from "../../support/snippets.js";
import { testRule } from "../../support/test-rule.js";

testRule(canonicalForm, {
  "respells a whole SET at once": {
    text: action("SET «mode» TO 1"),
    help: '`SET "mode"` for `SET mode` and `WITH` for `TO`',
    fixed: action('SET "mode" WITH 1'),
  },
  "respells a separator": {
    text: action('PUBLISH TOPIC "a" «AS» 1', 'KEEP TOPIC "a" «IN» 1'),
    fixed: action('PUBLISH TOPIC "a" WITH 1', 'KEEP TOPIC "a" WITH 1'),
  },
  "drops WITH after TIMESTAMP": { text: publishing('TIMESTAMP «WITH» "ISO"'), fixed: publishing('TIMESTAMP "ISO"') },
  "drops VALUE": {
    text: definition("DEFINE MODEL Oven", 'ADD "a" WITH «VALUE» 1'),
    fixed: definition("DEFINE MODEL Oven", 'ADD "a" WITH 1'),
  },
  "keeps a comment": {
    text: publishing('TIMESTAMP «WITH» /* zone */ "ISO"'),
    fixed: publishing('TIMESTAMP WITH /* zone */ "ISO"'),
  },
  "takes ELIF, word operators and lower-case booleans": action(
    "IF PAYLOAD EQUALS true THEN",
    '    SET "a" WITH 1',
    "ELIF 1 ABOVE 2 THEN",
    '    SET "a" WITH 2',
  ),
});
