import invalidPanel from "../../../rules/project/invalid-panel.js";
import { definition } from "../../support/snippets.js";
import { testRule } from "../../support/test-rule.js";

const panel = (...lines: string[]) => definition("DEFINE PANEL Board", ...lines);
const model = (clause: string) => ({ "model.lot": `DEFINE MODEL Recipe ${clause}\n    ADD INT "grams"` });

testRule(invalidPanel, {
  "takes a visibility in any case, quoted or not": panel('WITH VISIBILITY "shared"', "WITH VISIBILITY Public"),
  "finds a second topic": panel('BIND TOPIC "a/b" AND «"a/c"»'),
  "finds a cast of a model's field": panel('BIND VALUE TO MODEL "Recipe.grams" AS «INT»'),
  "finds SET MODEL on a collapsed model": {
    text: panel('ON CLICK DO SET MODEL "«Recipe».grams" WITH 1'),
    files: model("COLLAPSED"),
  },
  "takes it on another": { text: panel('SET MODEL "Recipe.grams" WITH 1'), files: model('WITH TOPIC "recipe"') },
  "finds an event that starts with _": panel('IF {on} THEN TRIGGER ROUTE "Db" EVENT "«_purge»"'),
  "finds a form": panel('ADD COMPONENT "Order" «WITH TYPE "form"»', '    «ADD FIELD "count"»'),
  "reads nothing after a string that does not close": {
    text: panel('ADD COMPONENT "Plan', 'SET INLINE "<svg>', "WITH VISIBILITY none", '</svg>"'),
    isBroken: true,
  },
  "reads nothing inside a string": panel('SET CONTENT "ADD FIELD', 'WITH VISIBILITY none"'),
});
