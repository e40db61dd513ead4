import genericName from "../../../rules/conventions/generic-name.js";
import { together } from "../../support/snippets.js";
import { testRule } from "../../support/test-rule.js";

testRule(genericName, {
  "splits at capitals, digits and underscores": together("DEFINE MODEL «DBHelper»", "DEFINE MODEL «my_new2model»"),
  "takes more words": { text: "DEFINE MODEL «DemoModel»", options: { words: ["Demo"] } },
  "takes one real word": together("DEFINE MODEL TempAction", "DEFINE MODEL Database"),
  "takes a name without words": "DEFINE MODEL _1",
});
